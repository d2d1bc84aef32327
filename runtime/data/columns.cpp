#include "runtime/data/columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "runtime/data/cell.h"
#include "runtime/data/vocabulary.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::size_t kNamesListed = 20;

class Matcher {
 public:
  Matcher(const Description& model, std::size_t block, const Table& table)
      : model_(model), table_(table), header_(table.layout.header), wanted_(wanted_by(model, block)) {
    for (std::size_t index = 0; index < header_.names.size(); ++index) {
      const std::string& name = header_.names[index];
      if (name.empty()) continue;
      for (const std::string& alias : header_.aliases.empty() ? std::vector<std::string>() : header_.aliases[index]) {
        std::vector<std::size_t>& columns = by_alias_[name_key(alias)];
        if (columns.empty() || columns.back() != index) columns.push_back(index);
      }
      by_name_[name].push_back(index);
      by_key_[name_key(name)].push_back(index);
      if (index < header_.units.size() && !header_.units[index].empty()) {
        by_key_[name_key(name + ' ' + header_.units[index])].push_back(index);
      }
    }
  }

  std::optional<std::size_t> match(const Column& column, std::vector<Warning>& warnings) const {
    if (column.is_row_number) return std::nullopt;
    if (column.position > 0) return at_position(column, warnings);
    if (const auto exact = by_name_.find(cell_text(column.name)); exact != by_name_.end()) {
      return only(column, exact->second);
    }
    const auto loose = by_key_.find(name_key(column.name));
    if (loose == by_key_.end()) {
      if (column.otherwise != kNoNode) return std::nullopt;
      const auto alias = by_alias_.find(name_key(column.name));
      if (alias == by_alias_.end()) fail_as_absent(column);
      return only(column, alias->second);
    }
    if (column.otherwise == kNoNode) return only(column, loose->second);
    // The name also has an exact meaning in the model, which a match in another case does not override.
    const std::string& near_name = header_.names[loose->second.front()];
    if (is_written(near_name)) return std::nullopt;
    if (model_.graph[column.otherwise].op == Op::Variable) {
      return wanted_.keys.contains(loose->first) ? std::optional(only(column, loose->second)) : std::nullopt;
    }
    warnings.push_back({"doubtful_name", fmt::format("At {}, '{}' was taken for the constant. If you meant the column, "
                                                     "write '{}'.",
                                                     column.place.text(), excerpt(column.name), excerpt(near_name))});
    return std::nullopt;
  }

 private:
  bool is_written(const std::string& name) const { return std::ranges::count(wanted_.words, name) > 0; }

  [[noreturn]] void fail(const Column& column, const std::string& message) const {
    throw InputError(fmt::format("{}: error: {}", terminal_safe(column.place.text()), message));
  }

  std::string subject() const { return table_.path.empty() ? "the table" : terminal_safe(table_.path); }

  std::size_t at_position(const Column& column, std::vector<Warning>& warnings) const {
    const std::size_t count = header_.names.empty() ? table_.layout.width : header_.names.size();
    if (std::cmp_greater(column.position, count)) {
      fail(column, fmt::format("there is no column ${}: {} has {} column{}", column.position, subject(), count,
                               count == 1 ? "" : "s"));
    }
    if (header_.names.empty() && table_.is_text && table_.layout.dialect.separator == '\t') {
      Record first;
      RecordReader(table_.document, table_.layout.dialect, table_.layout.begin).next(first);
      for (int before = 0; before + 1 < column.position; ++before) {
        if (!first.cell(before).empty()) continue;
        warnings.push_back(
            {"doubtful_name", fmt::format("${} counts an empty column that the tabs of {} make. If they only line the "
                                          "numbers up, add `with separator \"space\"`.",
                                          column.position, subject())});
        break;
      }
    }
    return column.position - 1;
  }

  std::size_t only(const Column& column, const std::vector<std::size_t>& matches) const {
    if (matches.size() > 1) {
      fail(column, fmt::format("'{}' could be {} or {} of {}; write ${} or ${}", excerpt(column.name),
                               table_.describe_column(matches[0]), table_.describe_column(matches[1]), subject(),
                               matches[0] + 1, matches[1] + 1));
    }
    return matches.front();
  }

  std::string suggestion(const std::string& wanted) const {
    const std::string key = name_key(wanted);
    for (const std::string& name : header_.names) {
      if (name_key(name.substr(0, name.find_first_of("([/"))) == key) {
        return fmt::format("; did you mean `{}`, in backquotes?", excerpt(name));
      }
    }
    return did_you_mean(wanted, header_.names);
  }

  [[noreturn]] void fail_as_absent(const Column& column) const {
    std::string message =
        fmt::format("{} has no column '{}'{}", subject(), excerpt(column.name), suggestion(column.name));
    if (header_.names.empty()) {
      message += fmt::format("\n  no header was found above line {}; name the columns by position, $1 to ${}",
                             table_.layout.begin.line, table_.layout.width);
    } else {
      message += "\n  its columns are";
      for (std::size_t index = 0; index < std::min(header_.names.size(), kNamesListed); ++index) {
        const std::string& name = header_.names[index];
        if (name.empty() && index > 0 && index + 1 == header_.names.size()) break;  // a trailing separator
        message += index == 0 ? " " : ", ";
        message += name.empty() ? fmt::format("${}", index + 1) : fmt::format("'{}'", excerpt(name));
      }
      if (header_.names.size() > kNamesListed)
        message += fmt::format(" and {} more", header_.names.size() - kNamesListed);
    }
    if (header_.misfit_line != 0) {
      message += fmt::format(
          "\n  line {} does not have one name for each of the {} columns; if the separator was "
          "misjudged, give it, as in `with separator \";\"`",
          header_.misfit_line, table_.layout.width);
    }
    if (table_.is_encoding_guessed && !std::ranges::all_of(header_.names, is_ascii)) {
      message +=
          "\n  the file is not UTF-8; if these names look wrong, give its encoding, as in `with encoding \"cp1251\"`";
    }
    fail(column, message);
  }

  const Description& model_;
  const Table& table_;
  const Header& header_;
  Wanted wanted_;
  std::map<std::string, std::vector<std::size_t>> by_name_;
  std::map<std::string, std::vector<std::size_t>> by_key_;
  std::map<std::string, std::vector<std::size_t>> by_alias_;
};

}  // namespace

Wanted wanted_by(const Description& model, std::size_t block) {
  Wanted wanted{.has_label = model.data[block].label >= 0};
  for (const Column& column : model.columns) {
    if (std::cmp_not_equal(column.data, block) || column.is_row_number) continue;
    wanted.last_position = std::max(wanted.last_position, column.position);
    if (column.position == 0) wanted.words.push_back(column.name);
    if (column.position == 0 && column.otherwise == kNoNode) wanted.keys.insert(name_key(column.name));
    if (column.equals_text) wanted.words.push_back(*column.equals_text);
  }
  return wanted;
}

std::vector<std::optional<std::size_t>> match_columns(const Description& model, std::size_t block, const Table& table,
                                                      std::vector<Warning>& warnings) {
  const Matcher matcher(model, block, table);
  std::vector<std::optional<std::size_t>> matches;
  matches.reserve(model.columns.size());
  for (const Column& column : model.columns) {
    matches.push_back(std::cmp_equal(column.data, block) ? matcher.match(column, warnings) : std::nullopt);
  }
  return matches;
}

}  // namespace hullfit
