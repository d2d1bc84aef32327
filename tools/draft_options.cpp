#include "tools/draft_options.h"

#include <initializer_list>

#include "runtime/command/option_values.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Text = const std::string&;

void add_assignments(CLI::App& command, Text option, Text form, Text help, std::map<std::string, std::string>& texts) {
  add_repeatable_option(command, option, form, help, [&texts, option](Text text) {
    const bool is_for_measured = option == "--error" && text.find('=') == std::string::npos;
    const auto assignment = is_for_measured ? std::pair(std::string(), text) : parse_assignment(text);
    if (!texts.insert(assignment).second) throw InputError("'" + excerpt(assignment.first) + "' is given twice");
  });
}

}  // namespace

void add_draft_options(CLI::App& command, FitRequest& request) {
  add_assignments(command, "--column", "NAME=COLUMN",
                  "Say which column a name stands for, by heading, number or formula", request.columns);
  add_assignments(command, "--error", "NAME=SIZE",
                  "Its standard deviation: a number, a share such as 2%, a column, or none", request.errors);
  add_assignments(command, "--range", "NAME=LO:HI", "Search this range for an unknown", request.ranges);
  const auto add = [&](Text name, Text value_name, Text help) {
    add_option(command, "--" + name, value_name, help,
               [&request, name](Text text) { set_fit_option(request, name, text); });
  };
  add("method", "METHOD", "least_squares, poisson, likelihood or hits (default: the first)");
  add("clip", "SD", "Count rows further off than this, such as 3.5, as outliers");
  add("confidence", "LEVEL", "Of the limits (default 95%)");
  add("sheet", "NAME", "Which sheet of a workbook to read");
  add("table", "N", "Which table of the file to read");
  add("skip", "N", "Pass over so many lines first");
  add("separator", "CHARACTER", "What parts the cells; also tab or space");
  add("decimal", "MARK", "The decimal point or comma");
  add("encoding", "NAME", "The file's encoding, such as cp1251");
  add("dates", "ORDER", "Of day, month and year: dmy, mdy or ymd");
}

ExitCode with_advice_as_options(const std::function<ExitCode()>& act) {
  try {
    return act();
  } catch (const InputError& error) {
    std::string message = error.what();
    for (const auto& [from, to] :
         {std::pair<std::string_view, const char*>("`with ", "`--"), {"` after its name", "`"}}) {
      for (std::size_t at = 0; (at = message.find(from, at)) != std::string::npos;)
        message.replace(at, from.size(), to);
    }
    throw InputError(message);
  }
}

}  // namespace hullfit
