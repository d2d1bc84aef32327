// The test vectors of IEEE 1788 (the ITF1788 suite), which are not part of the source tree.

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "runtime/interval/operations.h"
#include "runtime/model/interpreter.h"
#include "tests/unit/evaluators/kernel_bench.h"

namespace hullfit {
namespace {

struct Vector {
  std::string line;
  ParameterBox arguments{};
  Interval expected;
};

/// An operation and its integer exponent.
using Operation = std::pair<Op, int>;

std::optional<Operation> operation_named(const std::string& name) {
  static const std::map<std::string, Operation> kOtherNames{
      {"sqr", {Op::PowInt, 2}}, {"recip", {Op::PowInt, -1}}, {"pown", {Op::PowInt, 0}}, {"logp1", {Op::Log1p, 0}}};
  if (kOtherNames.contains(name)) return kOtherNames.at(name);
  const std::optional<Op> op = op_named(name);
  if (!op || is_leaf(*op) || *op >= Op::Less) return std::nullopt;
  return Operation{*op, 0};
}

/// The next `[...]`. The suite's decimal numerals stand for the nearest doubles.
Interval read_interval(std::istream& in) {
  std::string text;
  std::getline(in, text, '[');
  std::getline(in, text, ']');
  if (text.find("entire") != std::string::npos) return Interval::entire();
  if (text.find("empty") != std::string::npos || text.find("nai") != std::string::npos) return Interval::nothing();
  return {std::strtod(text.c_str(), nullptr), std::strtod(text.c_str() + (text.find(',') + 1), nullptr)};
}

/// Lines are `name [lo, hi]... = [lo, hi];`. Those with an empty argument do not apply, since no box is empty.
void read_vectors(const std::filesystem::path& path, std::map<Operation, std::vector<Vector>>& vectors) {
  std::ifstream file(path);
  for (std::string line, name; std::getline(file, line);) {
    std::istringstream in(line);
    std::optional<Operation> operation =
        in >> name && line.find('=') != std::string::npos ? operation_named(name) : std::nullopt;
    if (!operation) continue;
    Vector vector{line};
    for (int position = 0; position < arity(operation->first); ++position)
      vector.arguments[position] = read_interval(in);
    if (name == "pown") in.ignore(static_cast<std::streamsize>(line.size()), ' ') >> operation->second;
    vector.expected = read_interval(in);
    if (std::ranges::none_of(vector.arguments, &Interval::is_empty)) vectors[*operation].push_back(vector);
  }
}

bool is_ordinary(const Interval& x) {
  const auto is_moderate = [](double bound) {
    return bound == 0 || (std::abs(bound) > 1e-12 && std::abs(bound) < 1e12);
  };
  return is_moderate(x.lo) && is_moderate(x.hi);
}

void check(const Vector& vector, int exponent, const Enclosure& result) {
  const Interval& expected = vector.expected;
  ASSERT_EQ(result.empty, expected.is_empty()) << vector.line;
  if (result.empty) return;
  EXPECT_TRUE(bounds(result).contains(expected)) << vector.line << " gave " << text_of(bounds(result));
  if (!is_ordinary(expected) || !std::ranges::all_of(vector.arguments, is_ordinary)) return;
  // Each multiplication of a power rounds once.
  const auto slack = [&](double bound) { return (4 + 2 * std::abs(exponent)) * kUlp * std::abs(bound) + 4 * kTiny; };
  const Interval allowed{expected.lo - slack(expected.lo), expected.hi + slack(expected.hi)};
  EXPECT_TRUE(allowed.contains(bounds(result))) << vector.line << " gave " << text_of(bounds(result));
}

void check_generated_code(const Operation& operation, std::span<const Vector> vectors, VectorWidth width) {
  const KernelBench bench(operation_model(operation.first, operation.second), width);
  for (std::size_t first = 0; first < vectors.size(); first += kLanes) {
    const std::span<const Vector> batch = vectors.subspan(first, std::min<std::size_t>(kLanes, vectors.size() - first));
    LaneBoxes boxes{};
    std::ranges::transform(batch, boxes.begin(), &Vector::arguments);
    const auto results = bench.enclosures(boxes);
    for (std::size_t lane = 0; lane < batch.size(); ++lane) check(batch[lane], operation.second, results[lane]);
  }
}

TEST(Itf1788, EveryEvaluatorEnclosesEveryVector) {
  const std::filesystem::path folder = HULLFIT_SOURCE_DIR "/../shared/data/itf1788";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "skipped: " << folder << " is absent";
  std::map<Operation, std::vector<Vector>> all;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".itl") read_vectors(entry.path(), all);
  }
  std::size_t count = 0;
  for (const auto& [operation, vectors] : all) {
    const auto [op, exponent] = operation;
    count += vectors.size();
    for (const Vector& vector : vectors) {
      const std::array both{enclosure(vector.arguments[0]), enclosure(vector.arguments[1])};
      const std::span<const Enclosure> operands = std::span(both).first(arity(op));
      check(vector, exponent, hullfit::apply(Node{op, exponent}, operands));
      check(vector, exponent, enclose<double>(op, exponent, operands, 0));
    }
    for (const VectorWidth width : vector_widths()) check_generated_code(operation, vectors, width);
  }
  RecordProperty("vectors", static_cast<int>(count));
  EXPECT_GT(count, 4000);
}

}  // namespace
}  // namespace hullfit
