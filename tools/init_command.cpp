#include "tools/init_command.h"

#include <fmt/format.h>

#include <filesystem>

#include "compiler/draft/fit.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"
#include "tools/draft_options.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

void check_destination(const std::string& output, const InitArguments& arguments) {
  std::error_code unused;
  if (arguments.table == "-") throw InputError("a model names its table, so save the table as a file first");
  if (output == "-") return;
  if (fs::equivalent(output, arguments.table, unused)) {
    throw InputError(fmt::format("'{}' is the table; choose another name with -o", terminal_safe(output)));
  }
  if (!arguments.force && fs::is_regular_file(output, unused)) {
    throw InputError(
        fmt::format("'{}' exists; choose another name with -o, or replace it with --force", terminal_safe(output)));
  }
  check_writable(output);
}

std::string summary(const Draft& draft, const std::string& output) {
  std::string text =
      fmt::format("Wrote {}, with the unknowns {}.\n", terminal_safe(output), fmt::join(draft.parameters, ", "));
  for (const DraftBinding& binding : draft.bindings) {
    text += fmt::format("  {} is the column {}{}{}\n", binding.name, binding.value,
                        binding.is_guessed ? " (a guess)" : "", binding.bar.empty() ? "" : " +- " + binding.bar);
  }
  return text + fmt::format("Look over the ranges, then run: hullfit solve {}\n", terminal_safe(output));
}

}  // namespace

ExitCode init_command(const InitArguments& arguments) {
  const std::string output =
      arguments.output.empty() ? fs::path(arguments.table).stem().string() + ".fit" : arguments.output;
  check_destination(output, arguments);
  return with_advice_as_options([&] {
    FitRequest request = arguments.request;
    if (output != "-") request.model_path = output;
    read_table(request, arguments.table);
    const Draft draft = draft_model(request);
    for (const std::string& hint : draft.hints) fmt::print(stderr, "note: {}\n", hint);
    const Result result =
        fit_draft(draft, {.search = {.time_limit = arguments.time_limit}, .vector_width = widest_vector_width()});
    write_file(output, result.model().sources.front().text);
    if (result.status == Status::Stopped) {
      fmt::print(stderr, "note: The search for ranges was stopped, so check them; --time-limit allows it longer.\n");
    }
    if (output != "-") print(summary(draft, output));
    return ExitCode::Success;
  });
}

}  // namespace hullfit
