#include "runtime/command/program.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <new>

#include "runtime/runs/launcher.h"
#include "runtime/support/default_arithmetic.h"
#include "runtime/support/error.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

/// A message that starts with a place in a file already says that it is an error.
ExitCode complain(const CLI::App& program, const std::string& message, ExitCode code) {
  const bool has_place = message.find(": error: ") != std::string::npos;
  const std::string text = has_place ? message : fmt::format("{}: error: {}", program.get_name(), message);
  std::fputs((text.ends_with('\n') ? text : text + '\n').c_str(), stderr);
  return code;
}

/// The words that a command knows: its subcommands and its long options.
std::vector<std::string> vocabulary_of(const CLI::App& command) {
  std::vector<std::string> words;
  for (const CLI::App* subcommand : command.get_subcommands({})) words.push_back(subcommand->get_name());
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) words.push_back("--" + name);
  }
  return words;
}

const CLI::App& chosen_command(const CLI::App& program) {
  const std::vector<CLI::App*> chosen = program.get_subcommands();
  return chosen.empty() ? program : *chosen.front();
}

/// Under MPI the ranks share the commands that search. Rank 0 does the others.
bool is_shared(const CLI::App& command) {
  return command.get_option_no_throw("--checkpoint") != nullptr || command.get_option_no_throw("--trials") != nullptr;
}

std::string explain(const CLI::App& program, const CLI::ParseError& error) {
  const CLI::App& command = chosen_command(program);
  const std::vector<std::string> unknown = command.remaining();
  const std::string cause = unknown.empty() ? terminal_safe(error.what())
                                            : fmt::format("unexpected '{}'{}", excerpt(unknown.front()),
                                                          did_you_mean(unknown.front(), vocabulary_of(command)));
  return fmt::format("{}\nSee '{}{} --help'.", cause, program.get_name(),
                     &command == &program ? "" : " " + command.get_name());
}

ExitCode parse_and_act(CLI::App& program, int argc, const char* const* argv, const std::function<ExitCode()>& act) {
  try {
    program.parse(argc, argv);
    return is_helper_rank() && !is_shared(chosen_command(program)) ? ExitCode::Success : act();
  } catch (const CLI::Success& request) {
    if (!is_helper_rank()) program.exit(request);
    return ExitCode::Success;
  } catch (const CLI::ParseError& error) {
    // If a helper failed first, the launcher would end rank 0 before it could explain.
    if (is_helper_rank()) return ExitCode::Success;
    return complain(program, explain(program, error), ExitCode::BadCommandLine);
  } catch (const InputError& error) {
    return complain(program, error.what(), ExitCode::BadInput);
  } catch (const std::bad_alloc&) {
    return complain(program, "out of memory; a lower --memory-limit gives a coarser answer instead",
                    ExitCode::BadInput);
  } catch (const std::exception& error) {
    return complain(program, fmt::format("internal fault, please report it: {}", terminal_safe(error.what())),
                    ExitCode::BadInput);
  }
}

}  // namespace

int run_program(CLI::App& program, int argc, const char* const* argv, const std::function<ExitCode()>& act) {
  const DefaultArithmetic arithmetic;
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then is an error to report, like a full disk
  return static_cast<int>(parse_and_act(program, argc, argv, act));
}

void add_option(CLI::App& command, const std::string& name, const std::string& value_name, const std::string& help,
                std::function<void(const std::string&)> read) {
  const CLI::callback_t read_all = [name, read = std::move(read)](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) read(value);
    } catch (const InputError& error) {
      throw CLI::ValidationError(name, error.what());
    }
    return true;
  };
  command.add_option(name, read_all, help)->type_name(value_name);
}

void add_repeatable_option(CLI::App& command, const std::string& name, const std::string& value_name,
                           const std::string& help, std::function<void(const std::string&)> read) {
  add_option(command, name, value_name, help, std::move(read));
  command.get_option(name)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void add_flag(CLI::App& command, const std::string& name, const std::string& help, std::function<void()> set) {
  command.add_flag_callback(name, std::move(set), help);
}

void require_with(CLI::App& command, const std::string& option, const std::string& needed) {
  command.get_option(option)->needs(command.get_option(needed));
}

void print(std::string_view text) { write_file("-", text); }

}  // namespace hullfit
