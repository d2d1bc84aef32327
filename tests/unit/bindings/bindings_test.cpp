#include <gmock/gmock.h>

#include "compiler/check/check.h"
#include "runtime/interval/decimal.h"
#include "runtime/model/constants.h"
#include "tests/unit/data/reading.h"

namespace hullfit {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// The table starts on line 2. The bindings must bind v.
Description model_of(const std::string& table, const std::string& bindings) {
  return check_model({"m.fit", fmt::format("data d from \"\"\"\n{}\n\"\"\" {{\n{}\n}}\nconst k = 10\n"
                                           "param p in [0, 1]\nfit d: v = p\n",
                                           table, bindings)});
}

std::string bound(const std::string& table, const std::string& bindings) {
  const Description model = model_of(table, bindings);
  return read_rows(model, DeclaredSource{}, evaluate_constants(model));
}

TEST(Bindings, EveryForm) {
  const std::string table = "y,s,lo\n-4,0.5,-1";
  EXPECT_EQ(bound(table, "u = k*y + $2\nv = y +- s"), "-39.5 -4~0.5");
  EXPECT_EQ(bound(table, "v = y +- 5%"), "-4~0.2");
  EXPECT_EQ(bound(table, "v = y +- (lo, s)"), "-4~1~0.5");
  EXPECT_EQ(bound(table, "v = y within (lo, lo)"), "-4~1");
  EXPECT_EQ(bound(table, "v in [y, lo]"), "-2.5~-4~-1");
  EXPECT_EQ(bound("y\n6.67(3)\n-1(1)", "v = y +- given\nwhere y > 0"), "6.67~0.03");
}

TEST(Bindings, CellsAreEnclosedOutward) {
  const DataSet data =
      load_data(model_of("y\n0.1", "v = y +- 0.3"), 0, DeclaredSource{}, std::vector{Interval{10, 10}});
  EXPECT_EQ(data.variables[0].value.at(0), enclose_decimal("0.1"));
  EXPECT_EQ(data.variables[0].above.at(0), enclose_decimal("0.3"));
}

TEST(Bindings, AColumnWinsOverAConstantOnlyInItsOwnCase) {
  EXPECT_EQ(bound("y,k\n1,2", "v = y +- k"), "1~2");
  EXPECT_EQ(bound("y,K\n1,2", "v = K +- k"), "2~10");
  EXPECT_EQ(bound("y,K\n1,2", "v = y +- k"), "1~10 doubtful_name");
}

TEST(Bindings, FaultsNameTheLine) {
  EXPECT_THAT(bound("y\n1\n-1", "v = log(y) +- 1"),
              HasSubstr("m.fit:4: error: the value of 'v' is undefined on row 2"));
  EXPECT_THAT(bound("y\n0.1", "v = 1/(y - 0.1) +- 1"), HasSubstr("not finite"));
  EXPECT_THAT(bound("y,s\n1,1\n1,-0.1", "v = y +- s"), AllOf(HasSubstr("m.fit:4:"), HasSubstr("negative, -0.1")));
  EXPECT_THAT(bound("y\n1+--2", "v = y +- given"), HasSubstr("negative"));
  EXPECT_THAT(bound("a,b\n0.1,0.1\n2,1", "v in [a, b]"), AllOf(HasSubstr("m.fit:4:"), HasSubstr("reversed")));
  EXPECT_THAT(bound("y\n-1", "v = y +- 1\nwhere log(y) > 0"), HasSubstr("`where` condition is undefined"));
}

TEST(Where, EqualDecimalsCompareEqual) {
  const auto kept = [](const std::string& condition) {
    return bound("x\n0.05\n0.1\n0.3", "v = x +- 1\nwhere " + condition);
  };
  EXPECT_EQ(kept("x >= 0.1"), "0.1~1|0.3~1");
  EXPECT_EQ(kept("x > 0.1"), "0.3~1");
  EXPECT_EQ(kept("x <= 0.1"), "0.05~1|0.1~1");
  EXPECT_EQ(kept("x = 0.1 + 0.2"), "0.3~1");
  EXPECT_EQ(kept("not v*k = 1"), "0.05~1|0.3~1");
  EXPECT_THAT(kept("x > 1"), HasSubstr("`where` is false on 3 of 3"));
  EXPECT_EQ(bound("x\n0.1", "v = (if x >= 0.1 then 5 else 7) +- 1"), "5~1");
}

TEST(Where, SeesTextsAndBoundNames) {
  const std::string table = "state,y\ntraité,1\ncontrol,broken\ntraite\u0301,3";
  EXPECT_EQ(bound(table, "v = y +- 1\nwhere state = \"traité\""), "1~1|3~1");
  EXPECT_EQ(bound(table, "v in [y, 3*y]\nwhere state = \"traité\" and v > 5"), "6~3~9");
  EXPECT_THAT(bound(table, "v = y +- 1\nwhere y > 2"), HasSubstr("'broken'"));
  EXPECT_THAT(bound(table, "v = y +- 1\nwhere state = \"treated\""), HasSubstr("no cell in column 1 ('state') is"));
  EXPECT_EQ(bound("x,y\n,1\n1,2\n0,", "v = y +- 1\nwhere x > 0"), "2~1 rows_skipped");
}

TEST(Bindings, FirstIsTheFirstRowUsed) {
  const std::string table = "t,y,run\n5,,a\n6,1,b\n7,2,a\n9,3,a";
  EXPECT_EQ(bound(table, "u = t - first(t)\nv = y +- 1"), "0 1~1|1 2~1|3 3~1 rows_skipped");
  EXPECT_EQ(bound(table, "u = first(k*t + $2)\nv = y +- 1\nwhere t > 6"), "72 2~1|72 3~1");
  EXPECT_EQ(bound(table, "v = t - first(t) +- 1\nwhere t > 5 and v > 0"), "1~1|3~1");
  EXPECT_EQ(bound(table, "v = t +- 1\nwhere v > first(v) + 1"), "7~1|9~1");
  EXPECT_EQ(bound("t\n2", "v = first(t) +- 1\n}\nfn first(x) = 3*x\ndata e from \"e\" { w = w +- 1 }\nfit e { w = p"),
            "6~1");
}

TEST(Bindings, RowIsThePlaceInTheTable) {
  EXPECT_EQ(bound("y\n5\nNaN\n7\n8", "u = $row\nv = y +- 1\nwhere $row < 4"), "1 5~1|3 7~1 rows_skipped");
  EXPECT_EQ(bound("y\n5\n7\n8", "v = $row - first($row) +- 1\nwhere y > 5"), "0~1|1~1");
  EXPECT_THROW(model_of("y\n5", "v = $row +- given"), InputError);
  EXPECT_THROW(model_of("y\n5", "v = first(y, y) +- 1"), InputError);
}

TEST(Labels, AreSafeAndNeverEmpty) {
  const Description model = model_of("n,y\na,1", "v = y +- 1\nlabel n");
  EXPECT_EQ(read_rows(model, BytesSource{"t.csv", "n,y\n\"a \"\"b\"\"\",1\n,2\n\x1b[31m,3"}, evaluate_constants(model)),
            "a \"b\": 1~1|row 2: 2~1|\\x1b[31m: 3~1");
}

TEST(Description, ShowsTheLayoutAndTheRowsAtBothEnds) {
  const Description model =
      model_of("n;y\na;0,1\nb;\nc;3\nd;4\ne;5\nf;6\ng;7\nh;8\ni;9\nj;10", "v = y +- 1\nwhere y < k");
  EXPECT_EQ(load_and_describe_data(model, 0, DeclaredSource{}, evaluate_constants(model)).description,
            R"(data d from m.fit
  format:  inline, separated by ";", decimal comma
  columns: $1 'n', $2 'y' (line 2)
  rows:    10 on lines 3 to 12; 8 used, 1 dropped by `where`, 1 with a missing value
    row  line         v
      1     3  0.1 +- 1
      3     5    3 +- 1
      4     6    4 +- 1
    ...
      7     9    7 +- 1
      8    10    8 +- 1
      9    11    9 +- 1
)");
}

}  // namespace
}  // namespace hullfit
