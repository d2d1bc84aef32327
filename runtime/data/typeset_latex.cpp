#include <algorithm>
#include <charconv>
#include <cstdint>
#include <initializer_list>

#include "runtime/data/cell.h"
#include "runtime/data/sheet_text.h"
#include "runtime/data/typeset.h"

namespace hullfit {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t kSampleBytes = 1 << 20;
constexpr std::size_t kLongestArgument = 4096;

bool is_among(std::string_view word, std::initializer_list<std::string_view> list) {
  return std::ranges::find(list, word) != list.end();
}

bool is_table_environment(std::string_view name) {
  return name.starts_with("tabular") || name.starts_with("deluxetable") ||
         is_among(name, {"longtable", "array", "tblr", "supertabular"});
}

/// Commands that only dress the text which follows them.
bool is_dress(std::string_view command) {
  return command.starts_with("text") || command.starts_with("math") ||
         is_among(command,
                  {"hline",        "toprule", "midrule",     "bottomrule",   "tableline",  "addlinespace", "endhead",
                   "endfirsthead", "endfoot", "endlastfoot", "bf",           "it",         "rm",           "em",
                   "emph",         "bm",      "boldsymbol",  "mbox",         "num",        "si",           "unit",
                   "tablenum",     "colhead", "tablehead",   "phn",          "phs",        "phd",          "quad",
                   "left",         "right",   "small",       "footnotesize", "scriptsize", "centering"});
}

/// Commands whose first argument is no part of a cell.
bool hides_argument(std::string_view command) {
  return is_among(command,
                  {"cline",         "cmidrule",      "phantom",  "hphantom",  "hspace",  "vspace",       "noalign",
                   "footnote",      "tablenotemark", "tnote",    "label",     "caption", "tablecaption", "tablewidth",
                   "tabletypesize", "tablecolumns",  "rowcolor", "cellcolor", "color",   "textcolor"});
}

/// "1.5 × 10^-3" as "1.5e-3". After "1.2 ± 0.1" the power could belong to either number, so it stays, to be refused.
std::string with_exponent(std::string_view cell) {
  const std::size_t power = cell.find("10^");
  if (power == npos) return std::string(cell);
  std::string_view factor = trim(cell.substr(0, power));
  if (!factor.empty() && !factor.ends_with("×")) return std::string(cell);
  factor = factor.empty() ? "1" : trim(factor.substr(0, factor.rfind("×")));
  const std::string number = std::string(factor) + 'e' + std::string(cell.substr(power + 3));
  const bool is_plain = factor.find("±") == npos || factor.ends_with(')');
  return is_plain && classify_cell(number) == CellKind::Number ? number : std::string(cell);
}

class LatexReader {
 public:
  LatexReader(std::string_view text, bool is_bare) : rest_(text), is_inside_(is_bare) {}

  std::string read() && {
    while (!rest_.empty()) {
      const char c = take();
      if (c == '\\') {
        take_command();
      } else if (c == '%') {
        rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
      } else if (c == '&') {
        end_cell();
      } else if (c != '$' && c != '{' && c != '}') {
        cell_ += c == '~' || c == '\n' ? ' ' : c;
      }
    }
    end_row();
    return std::move(text_);
  }

 private:
  char take() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    if (c == '\n') ++line_;
    return c;
  }

  /// Empty unless the bracket comes next.
  std::string_view take_argument(char open = '{', char close = '}') {
    if (!rest_.starts_with(open)) return {};
    const std::string_view start = rest_;
    std::size_t length = 0;
    for (int depth = 0; !rest_.empty() && length < kLongestArgument; ++length) {
      const char c = take();
      depth += c == open ? 1 : c == close ? -1 : 0;
      if (depth == 0) break;
    }
    return start.substr(1, length - 1);
  }

  void take_command() {
    const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
    const std::string_view name(rest_.begin(), std::ranges::find_if_not(rest_, is_letter));
    rest_.remove_prefix(name.size());
    if (name.empty()) {
      if (!rest_.empty()) take_symbol(take());
    } else if (name == "begin" || name == "end") {
      if (is_table_environment(take_argument())) enter(name == "begin");
    } else if (name == "startdata" || name == "enddata") {
      end_row();
      is_inside_ = name == "startdata";
    } else if (name == "tabularnewline" || name == "cr") {
      end_row();
    } else if (name == "multicolumn") {
      const std::string_view count = take_argument();
      std::uint8_t columns = 1;
      std::from_chars(count.data(), count.data() + count.size(), columns);
      spanned_ = std::max(columns - 1, 0);
      take_argument();
    } else if (name == "multirow") {
      take_argument();
      take_argument();
    } else if (hides_argument(name)) {
      take_argument('(', ')');
      take_argument('[', ']');
      take_argument();
    } else {
      cell_ += spelling(name);
    }
  }

  /// An unknown command leaves its name, so that it cannot turn into part of a number.
  static std::string_view spelling(std::string_view command) {
    if (command == "pm" || command == "textpm") return "±";
    if (is_among(command, {"times", "cdot", "texttimes"})) return "×";
    if (command == "textminus") return "-";
    if (is_among(command, {"nodata", "ldots", "dots", "cdots", "textemdash", "textendash"})) return "--";
    if (is_among(command, {"textless", "textgreater", "textsuperscript", "textsubscript"})) return command;
    return is_dress(command) ? "" : command;
  }

  void take_symbol(char symbol) {
    if (symbol == '\\') {
      end_row();
      take_argument('[', ']');
    } else if (std::string_view(",;: \n").find(symbol) != npos) {
      cell_ += ' ';
    } else if (std::string_view("!()").find(symbol) == npos) {
      cell_ += symbol;
    }
  }

  void enter(bool is_entering) {
    end_row();
    is_inside_ = is_entering;
    if (!is_entering) return;
    // Two empty lines end a table.
    if (!text_.empty()) write_line("\n");
    while (!take_argument('[', ']').empty() || !take_argument().empty()) {
    }
  }

  void end_cell() {
    row_ += text_cell(with_exponent(trim(cell_))) + std::string(1 + spanned_, '\t');
    cell_.clear();
    spanned_ = 0;
  }

  void end_row() {
    end_cell();
    if (is_inside_ && row_.find_first_not_of('\t') != npos) write_line(row_.substr(0, row_.size() - 1));
    row_.clear();
  }

  /// On the line that the source has reached, if that is still free; empty comments fill those before.
  void write_line(const std::string& line) {
    for (; lines_written_ < line_; ++lines_written_) text_ += "#\n";
    text_ += line + '\n';
    lines_written_ += 1 + std::ranges::count(line, '\n');
  }

  std::string_view rest_;
  bool is_inside_;
  std::size_t line_ = 0;
  std::size_t lines_written_ = 0;
  std::size_t spanned_ = 0;
  std::string cell_;
  std::string row_;
  std::string text_;
};

}  // namespace

std::optional<std::string> cells_of_latex(std::string_view text) {
  std::string_view sample = text.substr(0, kSampleBytes);
  if (sample.find('\\') == npos) return std::nullopt;
  std::size_t rows = 0;
  while (!sample.empty()) {
    const std::string_view line = trim(take_line(sample));
    if (line.starts_with('#') || line.starts_with('%')) continue;
    const std::size_t begin = line.find("\\begin{");
    const std::string_view name = begin == npos ? "" : line.substr(begin + 7);
    if (is_table_environment(name.substr(0, name.find('}')))) return LatexReader(text, false).read();
    if (line.find('&') != npos && line.find("\\\\") != npos && line.find("\\\\") > line.rfind('&')) ++rows;
  }
  return rows >= 2 ? std::optional(LatexReader(text, true).read()) : std::nullopt;
}

}  // namespace hullfit
