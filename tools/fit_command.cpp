#include "tools/fit_command.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "compiler/draft/fit.h"
#include "runtime/command/interrupt.h"
#include "runtime/command/outputs.h"
#include "runtime/command/solve.h"
#include "runtime/figures/text_plot.h"
#include "runtime/report/json.h"
#include "runtime/report/numbers.h"
#include "runtime/report/page.h"
#include "runtime/runs/launcher.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"
#include "tools/draft_options.h"

namespace hullfit {
namespace {

constexpr std::string_view kPlaceholder = "{}";

/// Everything that one fit writes, by option.
Outputs destinations_of(const FitArguments& arguments, const SolveOptions& options) {
  Outputs all = options.outputs;
  if (!arguments.save.empty()) all["save"] = arguments.save;
  if (!options.checkpoint.empty()) all["checkpoint"] = options.checkpoint;
  return all;
}

Outputs destinations_for_group(Outputs all, std::string group) {
  std::ranges::replace(group, '/', '_');
  for (auto& [option, path] : all) {
    const std::size_t at = path.find(kPlaceholder);
    if (at != std::string::npos) {
      path.replace(at, kPlaceholder.size(), group.starts_with('.') ? '_' + group : group);
    } else if (path != "-" || option != "json") {
      throw InputError(
          fmt::format("with --by, --{0} writes a file for each group: put {{}} for its name, as in --{0} '{{}}.{1}'",
                      option, option == "save" ? "fit" : option));
    }
  }
  return all;
}

void check_order(const FitArguments& arguments) {
  std::error_code unused;
  const std::string& formula = arguments.request.formula;
  if (arguments.table == "-" || std::filesystem::exists(arguments.table, unused)) return;
  if (formula != "-" && !std::filesystem::is_regular_file(formula, unused)) return;
  throw InputError(fmt::format("the table comes before the formula: hullfit fit {} '{}'", terminal_safe(formula),
                               terminal_safe(arguments.table)));
}

class FitCommand {
 public:
  FitCommand(const FitArguments& arguments, SolveOptions options)
      : arguments_(arguments), options_(std::move(options)), destinations_(destinations_of(arguments, options_)) {
    const auto to_standard_output = std::ranges::count(destinations_, "-", &Outputs::value_type::second);
    if (to_standard_output > 1) throw InputError("only one output can go to standard output");
    if (arguments.table == "-" && !arguments.save.empty()) {
      throw InputError("a saved model names its table, so save the table as a file first");
    }
    has_report_ = wants_report(options_) && to_standard_output == 0;
    options_.analysis.search.interrupt = &catch_interrupts();
  }

  ExitCode run() {
    check_order(arguments_);
    FitRequest request = arguments_.request;
    request.constants = std::exchange(options_.analysis.constants, {});
    read_table(request, arguments_.table);
    const Draft draft = draft_model(request);
    check_destinations(draft);
    for (const std::string& note : binding_notes(draft)) fmt::print(stderr, "note: {}\n", note);
    return draft.groups.empty() ? exit_code_of(fit(draft, destinations_).status) : fit_groups(draft);
  }

 private:
  void check_destinations(const Draft& draft) const {
    Description reads;
    reads.data.push_back({.path = arguments_.table});
    if (draft.groups.empty()) check_outputs(destinations_, reads, {});
    std::set<std::string> taken;
    for (const std::string& group : draft.groups) {
      const Outputs own = destinations_for_group(destinations_, group);
      check_outputs(own, reads, {});
      for (const auto& [option, path] : own) {
        if (path != "-" && !taken.insert(path).second)
          throw InputError(fmt::format("two groups would write '{}'", terminal_safe(path)));
      }
    }
  }

  Result fit(Draft draft, Outputs destinations) const {
    const auto save = destinations.extract("save");
    const auto checkpoint = destinations.extract("checkpoint");
    if (save && save.mapped() != "-") {
      draft.request.model_path = save.mapped();
      draft.request.table_path = path_for_model(arguments_.table, save.mapped());
    }
    Result result = fit_draft(
        draft, options_.analysis, [&](const CompiledModel& model, const AnalysisOptions& analysis, int round) {
          SolveOptions options = options_;
          options.analysis = analysis;
          // Wider ranges make another model, which a checkpoint cannot serve.
          if (checkpoint) options.checkpoint = checkpoint.mapped() + (round == 0 ? "" : fmt::format(".{}", round + 1));
          return analyse_as_asked(model, options);
        });
    result.run.outputs = destinations;
    TerminalPage ranges(false);
    ranges.paragraph(fmt::format("The ranges searched were {}. --range sets others.", describe_ranges(result)));
    if (has_report_) {
      print_report(result);
      print('\n' + ranges.text());
      if (const std::string plot = is_terminal(STDOUT_FILENO) ? render_text_plot(result) : ""; !plot.empty())
        print('\n' + plot);
    } else if (!options_.quiet) {
      fmt::print(stderr, "note: {}", ranges.text());
    }
    write_outputs(destinations, result);
    if (save) write_file(save.mapped(), result.model().sources.front().text);
    return result;
  }

  static Page::Row summary_of(const std::string& group, const Result& result) {
    if (result.clusters.empty()) return {excerpt(group, 30), "no solution"};
    Page::Row row{excerpt(group, 30)};
    for (const ParameterSummary& parameter : result.clusters.front().region->parameters) {
      const auto& [mean, sd] = parameter.moments;
      row.push_back(sd > 0 ? format_concise(mean, sd) : fmt::format("{:.6g}", parameter.best));
    }
    std::string codes;
    for (const Warning& warning : result.warnings) codes += (codes.empty() ? "" : " ") + warning.code;
    row.push_back(codes);
    return row;
  }

  /// A group that cannot be fitted does not hold up the others.
  ExitCode fit_groups(const Draft& draft) const {
    std::vector<Page::Row> table{{excerpt(draft.request.by, 30)}};
    table[0].insert(table[0].end(), draft.parameters.begin(), draft.parameters.end());
    std::set<ExitCode> codes;
    Outputs files = destinations_;
    const bool prints_json = std::erase_if(files, [](const auto& output) { return output.second == "-"; }) > 0;
    nlohmann::ordered_json results = nlohmann::ordered_json::object();
    for (const std::string& group : draft.groups) {
      if (*options_.analysis.search.interrupt) {
        codes.insert(ExitCode::Stopped);
        break;
      }
      if (has_report_) print(fmt::format("== {} = {} ==\n\n", excerpt(draft.request.by), excerpt(group)));
      try {
        const Result result = fit(draft_of_group(draft, group), destinations_for_group(files, group));
        if (prints_json) results[group] = nlohmann::ordered_json::parse(render_json(result));
        table.push_back(summary_of(group, result));
        codes.insert(exit_code_of(result.status));
      } catch (const InputError& error) {
        fmt::print(stderr, "{} was not fitted: {}\n", excerpt(group), error.what());
        table.push_back({excerpt(group, 30), "not fitted"});
        results[group] = nullptr;
        codes.insert(ExitCode::BadInput);
      }
      if (has_report_) print("\n");
    }
    TerminalPage page(false);
    page.table(table, "l", 0);
    if (has_report_) print(page.text());
    if (prints_json) print(results.dump(2) + '\n');
    return gravest_of(codes);
  }

  const FitArguments& arguments_;
  SolveOptions options_;
  Outputs destinations_;
  bool has_report_ = true;
};

}  // namespace

ExitCode fit_command(const FitArguments& arguments, const SolveOptions& options) {
  if (is_helper_rank()) return ExitCode::Success;
  return with_advice_as_options([&] { return FitCommand(arguments, options).run(); });
}

}  // namespace hullfit
