#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "runtime/report/csv.h"
#include "runtime/report/json.h"
#include "runtime/report/text.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

json answer_of(const Result& result) {
  json whole = json::parse(render_json(result));
  whole.erase("run");
  return whole;
}

TEST(Text, CountsASpeckButDoesNotCallItASolution) {
  const Result result = solve("param a in [-9, 9]\nrequire abs(a) <= 1 or abs(a - 1.1) <= 0.0001");
  EXPECT_EQ(answer_of(result)["clusters"].at(1)["speck"], true);
  EXPECT_THAT(render_text(result), Not(HasSubstr("separate solutions")));
  EXPECT_THAT(render_text(result), testing::ContainsRegex("1 tiny speck[^[]*\\[-1.0*1?, 1.1[0-9]*]"));
}

TEST(Json, IsTheSameOnAnyThreadsAndVectorWidth) {
  const std::string data = "param a in [0, 100]\nparam k in [0, 5]\n" +
                           table("d", "x, y\n0, 10.1\n1, 6.0\n2, 3.8\n3, 9\n4, 1.3", "x = x +- 0.02\ny = y +- 0.1");
  for (const char* rule : {"confidence 90%, outliers 1", "quorum best", "quorum all"}) {
    const std::string model = data + "fit d: y = a*exp(-k*x) with " + rule + "\nderive tau = 1/k";
    AnalysisOptions options{.predict = {{"x", {0.5, 7}}}, .search = {.threads = 1}};
    const json plain = answer_of(solve(model, options));
    options.search.threads = 3;
    options.vector_width = widest_vector_width();
    EXPECT_EQ(json::diff(plain, answer_of(solve(model, options))), json::array()) << rule;
  }
}

TEST(Json, NumbersRowsAsTheTableDoesAndWritesNullForTheUndefined) {
  const json result = answer_of(solve("param a in [0, 9]\nparam b in [2, 2]\n" +
                                      table("d", "y, use\n1, 0\n1, 1\n7, 1\n1.5, 1", "y = y within 1\nwhere use = 1") +
                                      "fit d: y = a\nderive pole = 1/(a - 1)"));
  const json& cluster = result["clusters"][0];
  EXPECT_EQ(cluster["outliers"]["d"], json({3}));
  EXPECT_EQ(result["data"]["d"]["row_numbers"], json({2, 3, 4}));
  EXPECT_EQ(cluster["rows"][0]["hit"].get<std::string>()[1], 'n');
  EXPECT_NEAR(cluster["rows"][0]["residual"][1].get<double>(), 5.75, 0.01);
  EXPECT_EQ(cluster["derived"]["pole"]["hull"], json({nullptr, nullptr}));
  EXPECT_EQ(cluster["correlation"], json({{"a", {{"a", 1.0}}}}));
  EXPECT_EQ(cluster["least_squares"], nullptr);
  EXPECT_EQ(result["empty"], nullptr);
}

TEST(Text, StaysShortWithHundredsOfClusters) {
  const Result result = solve("param w in [0, 1000]\n" + table("d", "y\n1", "y = y +- 0.01") + "fit d: y = 2*sin(w)");
  ASSERT_EQ(result.clusters.size(), 319U);
  const std::string text = render_text(result);
  EXPECT_THAT(text, HasSubstr("319 separate solutions"));
  EXPECT_LT(std::ranges::count(text, '\n'), 60);
}

TEST(Text, StaysShortWithThousandsOfOutliers) {
  std::string rows = "y\n";
  for (int row = 0; row < 5000; ++row) rows += fmt::format("{}\n", row % 5 < 2 ? 100 + row : 1);
  const std::string text = render_text(solve("param a in [0, 9]\n" + table("d", rows, "y = y +- 1") + "fit d: y = a"));
  EXPECT_THAT(text, HasSubstr("2000 outliers: rows 1, 2, 6, 7,"));
  EXPECT_LT(std::ranges::count(text, '\n'), 40);
}

TEST(Labels, ReachNeitherTheTerminalNorASpreadsheetAsCode) {
  const ColumnsSource columns{
      {{"y", std::vector<double>{1, 1, 8}}, {"who", std::vector<std::string>{"=1+1", "b", "\x1b[2J"}}}};
  const Result result = solve("param a in [0, 9]\ndata d from \"none\" {\ny = y +- 0.1\nlabel who\n}\nfit d: y = a",
                              {.data = {{"d", columns}}});
  EXPECT_THAT(render_text(result), Not(HasSubstr("\x1b")));
  std::string csv;
  write_rows_csv(result, [&](std::string_view line) { csv += line; });
  EXPECT_THAT(csv, HasSubstr("'=1+1"));
}

}  // namespace
}  // namespace hullfit
