#include "runtime/data/binder.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "runtime/data/columns.h"
#include "runtime/data/row_formula.h"
#include "runtime/data/rows.h"
#include "runtime/interval/decimal.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::size_t kLinesListed = 10;

/// One way of reading one of the table's columns. Formulas refer to inputs by their `Column` leaves.
struct Input {
  enum class Part : std::uint8_t { Plain, Centre, Uncertainty, EqualsText, RowNumber };

  std::size_t column = 0;
  Part part = Part::Plain;
  std::string text;
  bool is_first = false;  // it keeps the value that it has in the first row used

  bool is_number_in_cell() const { return part != Part::EqualsText && part != Part::RowNumber; }
  auto operator<=>(const Input&) const = default;
};

struct Binding {
  const Variable* variable = nullptr;
  Measurements* output = nullptr;
  std::optional<RowFormula> value;  // absent for limits
  std::optional<RowFormula> below;  // absent for exact values
  std::optional<RowFormula> above;  // absent for symmetric bars too
};

Interval absolute(const Interval& x) { return {std::max({0.0, x.lo, -x.hi}), x.magnitude()}; }

std::string approximately(const Interval& x) { return fmt::format("{:.6g}", x.mid()); }

class Binder {
 public:
  Binder(const Description& model, std::size_t block, const Table& table, const NumberReader& numbers,
         std::span<const Interval> constants)
      : model_(model), block_(model.data[block]), table_(table), numbers_(numbers), graph_(model.graph), rows_(table) {
    data().warnings = table.layout.warnings;
    matches_ = match_columns(model, block, table, data().warnings);
    data().variables.resize(model.variables.size());
    for (std::size_t index = 0; index < model.variables.size(); ++index) {
      if (std::cmp_equal(model.variables[index].data, block)) add_binding(index, constants);
    }
    binding_inputs_.resize(inputs_.size());
    std::iota(binding_inputs_.begin(), binding_inputs_.end(), 0);
    if (block_.where != kNoNode) where_.emplace(graph_, resolve(block_.where, true), constants);
    if (block_.label >= 0) label_ = required_column(block_.label);
    values_.resize(inputs_.size());
    lacks_first_row_ = std::ranges::any_of(inputs_, &Input::is_first);
  }

  BoundRows bind() && {
    if (!where_) reserve(table_.layout.rows);
    while (rows_.next()) {
      if (!lacks_first_row_ || take_as_first_row()) {
        if (is_selected() && is_complete(binding_inputs_)) add_row();
      }
    }
    result_.table_rows = rows_.number();
    if (data().size() == 0) fail_for_lack_of_rows();
    add_warnings();
    data().path = table_.path;
    data().sha256 = table_.sha256;
    return std::move(result_);
  }

 private:
  DataSet& data() { return result_.data; }

  // Preparing the formulas.

  NodeId leaf(const Input& input) {
    const auto [entry, is_new] = input_indices_.emplace(input, inputs_.size());
    if (is_new) inputs_.push_back(input);
    return graph_.leaf(Op::Column, entry->second);
  }

  std::size_t required_column(int index) const {
    if (matches_[index]) return *matches_[index];
    const Column& column = model_.columns[index];
    throw InputError(fmt::format("{}: error: the table has no column '{}'", column.place.text(), excerpt(column.name)));
  }

  std::size_t given_column(const Variable& variable) const {
    return required_column(model_.graph[variable.value].index);
  }

  NodeId centre_of(const Variable& variable) {
    if (variable.given) return leaf({given_column(variable), Input::Part::Centre});
    if (variable.kind != Variable::Kind::Limits) return resolve(variable.value, false);
    const NodeId sum = graph_.make(Op::Add, resolve(variable.below, false), resolve(variable.above, false));
    return graph_.make(Op::Div, sum, graph_.number(2));
  }

  NodeId resolve_column(int index, bool is_in_where) {
    const Column& column = model_.columns[index];
    if (column.is_row_number) return leaf({0, Input::Part::RowNumber});
    if (column.equals_text)
      return leaf({required_column(index), Input::Part::EqualsText, cell_text(*column.equals_text)});
    if (!matches_[index]) return resolve(column.otherwise, false);
    const Input centre{*matches_[index], Input::Part::Centre};
    const bool may_ignore_bar = is_in_where || column.is_first;
    return leaf(may_ignore_bar && input_indices_.contains(centre) ? centre : Input{centre.column});
  }

  NodeId in_first_row(NodeId formula) {
    return graph_.substitute(formula, [&](NodeId id) {
      if (graph_[id].op != Op::Column) return kNoNode;
      Input input = inputs_[graph_[id].index];
      input.is_first = true;
      return leaf(input);
    });
  }

  /// The model's formula with its names replaced by inputs, constants and the formulas of bound names.
  NodeId resolve(NodeId root, bool is_in_where) {
    std::map<NodeId, NodeId> resolved;
    for (const NodeId id : model_.graph.reachable(root)) {
      Node node = model_.graph[id];
      for (int operand = 0; operand < arity(node.op); ++operand) {
        node.operands[operand] = resolved.at(node.operands[operand]);
      }
      resolved[id] = node.op == Op::Column     ? resolve_column(node.index, is_in_where)
                     : node.op == Op::Variable ? centre_of(model_.variables[node.index])
                                               : graph_.add(node);
      if (node.op == Op::Column && model_.columns[node.index].is_first) resolved[id] = in_first_row(resolved[id]);
    }
    return resolved.at(root);
  }

  void add_binding(std::size_t index, std::span<const Interval> constants) {
    const Variable& variable = model_.variables[index];
    Binding binding{&variable, &data().variables[index]};
    const bool is_limits = variable.kind == Variable::Kind::Limits;
    if (!is_limits) binding.value.emplace(graph_, centre_of(variable), constants);
    if (variable.given) {
      binding.below.emplace(graph_, leaf({given_column(variable), Input::Part::Uncertainty}), constants);
    } else if (variable.is_uncertain()) {
      binding.below.emplace(graph_, resolve(variable.below, false), constants);
      if (is_limits || variable.is_pair || variable.above != variable.below) {
        binding.above.emplace(graph_, resolve(variable.above, false), constants);
      }
    }
    binding.output->has_short_numerals =
        !variable.is_uncertain() && binding.value->bare_input() >= 0 &&
        inputs_[binding.value->bare_input()] == Input{inputs_[binding.value->bare_input()].column};
    bindings_.push_back(std::move(binding));
  }

  void reserve(std::size_t rows) {
    data().row_numbers.reserve(rows);
    data().lines.reserve(rows);
    for (const Binding& binding : bindings_) {
      binding.output->value.reserve(rows);
      binding.output->below.reserve(binding.below ? rows : 0);
      binding.output->above.reserve(binding.below ? rows : 0);
    }
  }

  // Reading one row.

  std::optional<Interval> read(const Input& input) {
    const Record& row = rows_.row();
    if (input.part == Input::Part::Plain) return numbers_.read_plain(row, input.column);
    if (input.part == Input::Part::RowNumber) return Interval::point(rows_.number());
    if (input.part == Input::Part::EqualsText) {
      if (row.cells.empty()) return std::nullopt;
      const bool is_equal = cell_text(row.cell(input.column)) == input.text;
      if (is_equal) texts_seen_.insert(&input);
      return Interval::point(is_equal ? 1 : 0);
    }
    const auto number = numbers_.read(row, input.column);
    if (!number || !number->uncertainty) return std::nullopt;
    return input.part == Input::Part::Uncertainty ? *number->uncertainty : number->value;
  }

  /// Sets the value of an input; false if the cell has none.
  bool load(int index) {
    if (inputs_[index].is_first && !lacks_first_row_) return true;
    const std::optional<Interval> value = read(inputs_[index]);
    values_[index].lo = value ? value->lo : 0;
    values_[index].hi = value ? value->hi : 0;
    values_[index].empty = values_[index].partial = !value;
    return value.has_value();
  }

  [[noreturn]] void reject(const Input& input) const {
    const Record& row = rows_.row();
    if (!numbers_.read(row, input.column)) numbers_.reject(row, input.column);
    numbers_.fail(row, input.column,
                  input.part == Input::Part::Plain
                      ? fmt::format("carries its own uncertainty; bind the column by itself, as in `y = ${} +- given`",
                                    input.column + 1)
                      : "carries no uncertainty, which `given` needs; write it like 667+-25 or 6.67(3)");
  }

  /// Reads the inputs. Throws for a bad cell, and counts the row as incomplete for a missing one.
  bool is_complete(const std::vector<int>& inputs) {
    std::optional<std::size_t> missing;
    for (const int index : inputs) {
      if (load(index)) continue;
      const Input& input = inputs_[index];
      if (!is_missing(rows_.row().cell(input.column))) reject(input);
      if (!missing) missing = input.column;
    }
    if (!missing) return true;
    if (result_.incomplete_rows++ < kLinesListed) incomplete_lines_.push_back(rows_.row().start.line);
    if (rows_.row().cells.empty()) {
      has_short_rows_ = true;
    } else {
      incomplete_columns_.insert(*missing);
    }
    return false;
  }

  /// Fixes the values of `first` on this row, unless it is incomplete or `where` rules it out without them.
  bool take_as_first_row() {
    std::vector<int> needed = binding_inputs_;
    for (int index = 0; index < std::ssize(inputs_); ++index) {
      load(index);
      if (!inputs_[index].is_first) continue;
      needed.push_back(index);
      values_[index].empty = values_[index].partial = true;
    }
    if (where_) {
      const Enclosure& condition = where_->evaluate(values_);
      if (!condition.empty && condition.hi == 0) return false;
      if (condition.empty || condition.lo == 0)
        needed.insert(needed.end(), where_->inputs().begin(), where_->inputs().end());
    }
    lacks_first_row_ = !is_complete(needed);
    return !lacks_first_row_;
  }

  /// A row that `where` rules out by some of its cells may hold anything in the others.
  bool is_selected() {
    if (!where_) return true;
    for (const int index : where_->inputs()) load(index);
    const Enclosure& condition = where_->evaluate(values_);
    if (!condition.empty && condition.lo == condition.hi) return condition.lo != 0;
    if (!is_complete(where_->inputs())) return false;
    fail_on_row("the `where` condition is undefined", block_.place);
  }

  [[noreturn]] void fail_on_row(const std::string& what, const Place& place) const {
    table_.document.fail(rows_.row().start.line,
                         fmt::format("{} on row {}, '{}' (see {}); correct the row, or leave it out by `where`", what,
                                     rows_.number(), excerpt(trim(rows_.row().text)), place.text()));
  }

  Interval evaluate(RowFormula& formula, const Variable& variable, const char* part) {
    const Enclosure& result = formula.evaluate(values_);
    if (result.empty || result.lo == -kInfinity || result.hi == kInfinity) {
      fail_on_row(fmt::format("{} of '{}' is {}", part, variable.name, result.empty ? "undefined" : "not finite"),
                  variable.place);
    }
    return bounds(result);
  }

  void add_limits(Binding& binding) {
    const Variable& variable = *binding.variable;
    const Interval lower = evaluate(*binding.below, variable, "the lower limit");
    const Interval upper = evaluate(*binding.above, variable, "the upper limit");
    if (lower.lo > upper.hi) {
      fail_on_row(fmt::format("the limits of '{}' are reversed, [{}, {}],", variable.name, approximately(lower),
                              approximately(upper)),
                  variable.place);
    }
    const Interval half = Interval::point(0.5);
    binding.output->value.push_back(intersect(half * lower + half * upper, hull(lower, upper)));
    binding.output->below.push_back(lower);
    binding.output->above.push_back(upper);
  }

  void add_bar(Binding& binding) {
    const Variable& variable = *binding.variable;
    const Interval below = evaluate(*binding.below, variable, "the uncertainty");
    if (!binding.above && below.hi < 0) {
      fail_on_row(fmt::format("the uncertainty of '{}' is negative, {},", variable.name, approximately(below)),
                  variable.place);
    }
    binding.output->below.push_back(absolute(below));
    binding.output->above.push_back(
        absolute(binding.above ? evaluate(*binding.above, variable, "the uncertainty") : below));
  }

  void add_row() {
    for (Binding& binding : bindings_) {
      if (!binding.value) {
        add_limits(binding);
        continue;
      }
      binding.output->value.push_back(evaluate(*binding.value, *binding.variable, "the value"));
      if (binding.below) add_bar(binding);
      if (binding.output->has_short_numerals) {
        const std::size_t column = inputs_[binding.value->bare_input()].column;
        binding.output->has_short_numerals = is_short_numeral(rows_.row().cell(column)) && !numbers_.has_dates(column);
      }
    }
    data().row_numbers.push_back(rows_.number());
    data().lines.push_back(rows_.row().start.line);
    if (label_) {
      const std::string label = cell_text(rows_.row().cell(*label_));
      data().labels.push_back(label.empty() ? fmt::format("row {}", rows_.number()) : terminal_safe(label));
    }
  }

  // After the last row.

  std::string describe_incomplete_rows() const {
    std::vector<std::string> columns;
    columns.reserve(incomplete_columns_.size() + 1);
    for (const std::size_t column : incomplete_columns_) columns.push_back(table_.describe_column(column));
    if (has_short_rows_) columns.emplace_back("a row with too few cells");
    return fmt::format("a missing value in {} (line{} {}{})", fmt::join(columns, " or "),
                       incomplete_lines_.size() == 1 ? "" : "s", fmt::join(incomplete_lines_, ", "),
                       result_.incomplete_rows > kLinesListed ? ", ..." : "");
  }

  std::vector<std::string> describe_unseen_texts() const {
    std::vector<std::string> texts;
    for (const Input& input : inputs_) {
      if (input.part != Input::Part::EqualsText || input.is_first || texts_seen_.contains(&input) || input.text.empty())
        continue;
      texts.push_back(
          fmt::format("no cell in {} is \"{}\"", table_.describe_column(input.column), excerpt(input.text)));
    }
    return texts;
  }

  [[noreturn]] void fail_for_lack_of_rows() const {
    std::vector<std::string> causes = describe_unseen_texts();
    if (const std::size_t dropped = result_.table_rows - result_.incomplete_rows; dropped > 0) {
      causes.insert(causes.begin(), fmt::format("`where` is false on {} of {}", dropped, result_.table_rows));
    }
    if (result_.incomplete_rows > 0) {
      causes.push_back(fmt::format("{} with {}", result_.incomplete_rows, describe_incomplete_rows()));
    }
    throw InputError(fmt::format("{}: error: no rows of '{}' are left: {}", block_.place.text(), block_.name,
                                 fmt::join(causes, "; ")));
  }

  void add_warnings() {
    std::vector<Warning>& warnings = data().warnings;
    const std::string name = terminal_safe(table_.document.name);
    if (const std::size_t count = result_.incomplete_rows; count > 0) {
      warnings.push_back(
          {"rows_skipped", fmt::format("{} of the {} rows in {} {} left out for {}.", count, result_.table_rows, name,
                                       count == 1 ? "was" : "were", describe_incomplete_rows())});
    }
    for (const std::string& text : describe_unseen_texts()) {
      warnings.push_back({"text_not_found", fmt::format("In {}, {}. Check the spelling in `where`.", name, text)});
    }
    std::set<std::size_t> numeric;
    for (const Input& input : inputs_) {
      if (input.is_number_in_cell()) numeric.insert(input.column);
    }
    result_.numeric_columns.assign(numeric.begin(), numeric.end());
    for (const std::size_t column : numeric) {
      if (const auto doubt = numbers_.doubt_about(column)) warnings.push_back(*doubt);
    }
    if (table_.is_encoding_guessed && !std::ranges::all_of(data().labels, is_ascii)) {
      warnings.push_back({"encoding_guessed", fmt::format("{} is not UTF-8 and was read as Windows-1252. If its labels "
                                                          "look wrong, give the code page: `with encoding \"cp1251\"`.",
                                                          name)});
    }
  }

  const Description& model_;
  const DataBlock& block_;
  const Table& table_;
  const NumberReader& numbers_;
  Graph graph_;  // the model's, extended by formulas whose `Column` leaves are inputs
  std::vector<std::optional<std::size_t>> matches_;
  std::vector<Input> inputs_;
  std::map<Input, int> input_indices_;
  std::vector<Binding> bindings_;
  std::vector<int> binding_inputs_;
  std::optional<RowFormula> where_;
  std::optional<std::size_t> label_;

  RowReader rows_;
  std::vector<Enclosure> values_;  // of the inputs, on this row
  std::set<const Input*> texts_seen_;
  std::vector<std::uint32_t> incomplete_lines_;
  std::set<std::size_t> incomplete_columns_;
  bool has_short_rows_ = false;
  bool lacks_first_row_ = false;
  BoundRows result_;
};

}  // namespace

BoundRows bind_rows(const Description& model, std::size_t block, const Table& table, const NumberReader& numbers,
                    std::span<const Interval> constants) {
  return Binder(model, block, table, numbers, constants).bind();
}

}  // namespace hullfit
