#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace CLI {
class App;
}

// The frame that `hullfit` and a stand-alone solver share.

namespace hullfit {

enum class ExitCode : std::uint8_t { Success = 0, BadInput = 1, BadCommandLine = 2, Empty = 3, Stopped = 4 };

/// Parses the command line and calls `act`. Prints any error, and returns the process's exit code.
int run_program(CLI::App& program, int argc, const char* const* argv, const std::function<ExitCode()>& act);

/// An option with one value, which `read` takes, or refuses by throwing `InputError`.
void add_option(CLI::App& command, const std::string& name, const std::string& value_name, const std::string& help,
                std::function<void(const std::string&)> read);
/// The same, for an option that may be given several times.
void add_repeatable_option(CLI::App& command, const std::string& name, const std::string& value_name,
                           const std::string& help, std::function<void(const std::string&)> read);
void add_flag(CLI::App& command, const std::string& name, const std::string& help, std::function<void()> set);
/// Makes one option an error without another.
void require_with(CLI::App& command, const std::string& option, const std::string& needed);

/// Writes to standard output. Throws `InputError` if that fails.
void print(std::string_view text);

}  // namespace hullfit
