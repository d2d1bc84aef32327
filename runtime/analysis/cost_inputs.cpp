#include "runtime/analysis/cost_inputs.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "runtime/data/numbers.h"
#include "runtime/data/rows.h"
#include "runtime/model/equation_shape.h"
#include "runtime/statistics/covariance.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

/// By which two mirrored entries may differ, as a correlation: programs round them apart when they write a matrix.
constexpr double kAsymmetry = 1e-9;

DataBlock block_of_covariance(const Fit& fit) {
  return {.name = "covariance", .path = fit.options.covariance.value_or(""), .place = fit.place};
}

[[noreturn]] void refuse_covariance(const Fit& fit, const std::string& fault) {
  throw InputError(fmt::format("{}: error: the covariance '{}' {}", fit.place.text(),
                               excerpt(fit.options.covariance.value_or(""), 200), fault));
}

std::vector<Interval> read_matrix(const Fit& fit, const Table& table, std::size_t size) {
  const NumberReader numbers(table);
  std::vector<Interval> matrix;
  std::size_t rows = 0;
  std::size_t width = 0;
  for (RowReader reader(table); reader.next(); ++rows) {
    const Record& row = reader.row();
    if (rows == 0) width = row.width;
    if (row.width != width) refuse_covariance(fit, fmt::format("lacks a number on line {}", row.start.line));
    for (std::size_t column = 0; column < width; ++column) {
      const std::optional<Interval> entry = numbers.read_plain(row, column);
      if (!entry) numbers.fail(row, column, "is not a plain number, as every entry of a covariance must be");
      matrix.push_back(*entry);
    }
  }
  if (rows != size || width != size) {
    refuse_covariance(fit, fmt::format("is {} by {}, but the fit uses {} rows; it needs a row and a column for each",
                                       rows, width, size));
  }
  return matrix;
}

void make_symmetric(const Fit& fit, std::vector<Interval>& matrix, std::size_t size) {
  const auto variance = [&](std::size_t i) { return matrix[i * size + i].lo; };
  for (std::size_t i = 0; i < size; ++i) {
    if (variance(i) <= 0) refuse_covariance(fit, fmt::format("gives row {} a variance that is not positive", i + 1));
    for (std::size_t j = 0; j < i; ++j) {
      Interval& lower = matrix[i * size + j];
      Interval& upper = matrix[j * size + i];
      if (std::abs(lower.mid() - upper.mid()) > kAsymmetry * std::sqrt(variance(i)) * std::sqrt(variance(j))) {
        refuse_covariance(
            fit, fmt::format("is not symmetric: row {0}, column {1} is {2:.12g}, but row {1}, column {0} is {3:.12g}",
                             j + 1, i + 1, upper.mid(), lower.mid()));
      }
      lower = upper = hull(lower, upper);
    }
  }
}

[[noreturn]] void refuse_row(const Fit& fit, const DataSet& data, std::size_t row, const std::string& fault) {
  const std::string line =
      data.path.empty() ? "" : fmt::format(" (line {} of {})", data.lines[row], terminal_safe(data.path));
  throw InputError(fmt::format("{}: error: in {}{}, {}", fit.place.text(), row_name(data, row), line, fault));
}

}  // namespace

std::string covariance_path(const Fit& fit) { return declared_path(block_of_covariance(fit)); }

CovarianceTable load_covariance(const Fit& fit, std::size_t rows, const AnalysisOptions& options) {
  if (!fit.options.covariance) return {};
  const DataBlock block = block_of_covariance(fit);
  const auto chosen = options.covariances.find(block.path);
  DataSource source = read_into_memory(block, chosen != options.covariances.end() ? chosen->second : DeclaredSource{});
  const Table table = open_table(block, source, {});
  std::vector<Interval> matrix = read_matrix(fit, table, rows);
  make_symmetric(fit, matrix, rows);
  std::vector<double> centres(matrix.size());
  std::ranges::transform(matrix, centres.begin(), &Interval::mid);
  if (!is_positive_definite(centres, rows)) {
    refuse_covariance(
        fit,
        "is not positive definite: it gives some combination of the rows no error, or a negative variance; "
        "check that its diagonal holds the squares of the total errors, and that it has enough digits");
  }
  return {std::move(matrix), std::move(source), table.path, table.sha256};
}

void check_rows_have_costs(const Description& model, const Fit& fit, const DataSet& data) {
  if (fit.options.method == Method::Poisson) {
    for (const Equation& equation : fit.written) {
      const int variable = model.graph[equation.left].index;
      const std::vector<Interval>& counts = data.variables[variable].value;
      const auto negative = std::ranges::find_if(counts, [](const Interval& count) { return count.hi < 0; });
      if (negative == counts.end()) continue;
      refuse_row(fit, data, negative - counts.begin(),
                 fmt::format("the count '{}' is {:g}; 'method poisson' needs raw counts, so put a background into the "
                             "model instead of subtracting it",
                             model.variables[variable].name, negative->mid()));
    }
  } else if (fit.options.method == Method::LeastSquares) {
    const std::vector<std::size_t> rows = rows_with_zero_bars(model, fit, data);
    if (rows.empty()) return;
    refuse_row(
        fit, data, rows.front(),
        fmt::format("{}the error bars are zero, which would be an infinite weight; for counts use 'method poisson', "
                    "and otherwise give each row a bar or leave it out with 'where'",
                    rows.size() > 1 ? fmt::format("and in {} more, ", rows.size() - 1) : ""));
  }
}

std::vector<std::size_t> rows_with_zero_bars(const Description& model, const Fit& fit, const DataSet& data) {
  std::vector<std::vector<int>> bars;  // for each equation that has any
  for (const Equation& equation : fit.written) {
    std::vector<int> uncertain = variables_in(model.graph, {&equation, 1});
    std::erase_if(uncertain, [&](int index) { return !model.variables[index].is_uncertain(); });
    const auto is_bar = [&](int index) { return model.variables[index].kind == Variable::Kind::Deviation; };
    if (!uncertain.empty() && std::ranges::all_of(uncertain, is_bar)) bars.push_back(std::move(uncertain));
  }
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < data.size(); ++row) {
    const auto is_zero = [&](int index) {
      return data.variables[index].below[row].hi == 0 && data.variables[index].above[row].hi == 0;
    };
    if (std::ranges::any_of(bars, [&](const auto& of_one) { return std::ranges::all_of(of_one, is_zero); }))
      rows.push_back(row);
  }
  return rows;
}

}  // namespace hullfit
