#include "runtime/data/dates.h"

#include <ctime>
#include <random>

#include "tests/unit/data/cases.h"

namespace hullfit {
namespace {

using testing::HasSubstr;

std::string days_of(const std::string& cells, const TableOptions& options = {}) {
  std::string text = "t;y\n";
  for (const char c : cells + '|') text += c == '|' ? ";1\n" : std::string(1, c);
  return read_rows(text, {"t"}, options);
}

TEST(Dates, SpellingsOfOneMoment) {
  for (const char* cell :
       {"2022-05-21 18:00", "2022-05-21T18:00:00.000Z", "2022-05-21T20:00:00+02:00", "2022-05-21 12:30:00 -0530",
        "2022-05-22T03:00+09", "20220521T180000Z", "2022/5/21 18:00 UTC", "2022-05-21 20:00 CEST",
        "21.05.2022 18:00:00,0", "5/21/2022 6:00 PM", "5/21/22 6:00:00\u202Fpm", "21-May-22 18:00",
        "May 21st, 2022, 6:00 p.m.", "Sat, 21 May 2022 19:00:00 GMT+1", "Sat May 21 18:00:00 UTC 2022",
        "21MAY2022:18:00:00", "21. Mai 2022 18:00"}) {
    EXPECT_EQ(days_of(cell), "44702.75") << cell;
  }
  EXPECT_EQ(days_of("1 May 2022|1 September 2022|Dec 2022|2023-01|1 février 2023"), "44682|44805|44896|44927|44958");
  EXPECT_EQ(days_of("12:00 AM|6:00|12:00 PM|18:00:08.64|36:00:00"), "0|0.25|0.5|0.7501|1.5");
  EXPECT_EQ(days_of("01:26.4"), "0.001");
  EXPECT_EQ(days_of("31/12/29|31/12/30", {.dates = "dmy"}), "47483|11323");
}

TEST(Dates, AgreeWithTheCLibrary) {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 2000; ++trial) {
    const std::time_t seconds = static_cast<std::time_t>(random() % 6'000'000'000) - 2'000'000'000;
    std::tm parts{};
    gmtime_r(&seconds, &parts);
    for (const char* format : {"%FT%TZ", "%d %B %Y %I:%M:%S %p", "%m/%d/%Y %T", "%a %b %e %T %Y"}) {
      std::array<char, 64> text{};
      std::strftime(text.data(), text.size(), format, &parts);
      const Interval days = parse_date(text.data()).value().days(DateOrder::MonthFirst).value();
      ASSERT_TRUE(days.lo <= 25569 + seconds / 86400.0L && 25569 + seconds / 86400.0L <= days.hi) << text.data();
      ASSERT_LT(days.width(), 1e-10);
    }
  }
}

TEST(Dates, TheColumnShowsTheOrder) {
  EXPECT_EQ(days_of("01/02/2021|13/02/2021"), "44228|44240");
  EXPECT_EQ(days_of("01/02/2021|01/13/2021"), "44198|44209");
  EXPECT_EQ(days_of("01/01/2021|02/02/2021"), "44197|44229");
  EXPECT_THAT(days_of("01/02/2021|01/03/2021"), HasSubstr(R"(t.csv:2:1: error: '01/02/2021' in column 1 ('t') could)"));
  EXPECT_EQ(days_of("01/02/2021", {.dates = "dmy"}), "44228");
  EXPECT_EQ(days_of("01/02/2021", {.dates = "mdy"}), "44198");
  EXPECT_THAT(days_of("22-05-01|22-05-02"), HasSubstr("\"ymd\""));
  EXPECT_EQ(days_of("22-05-01|22-05-02", {.dates = "ymd"}), "44682|44683");
  EXPECT_THAT(days_of("13/02/2021|14/02/2021|02/15/2021"), HasSubstr("t.csv:4:1:"));
  EXPECT_THAT(days_of("13/02/2021", {.dates = "mdy"}), HasSubstr("the month comes first"));
}

TEST(Dates, SlipsAreNotDates) {
  for (const char* cell :
       {"1.2.3", "10:60", "13:00 PM", "10:00-11:00", "2022-05-01 10:00 CST", "1/2", "May 22", "1:2"}) {
    EXPECT_THAT(days_of(cell), HasSubstr("is not a number")) << cell;
  }
  EXPECT_THAT(days_of("2021-02-29"), HasSubstr("no day of the calendar"));
  EXPECT_THAT(days_of("9.5|10:05|10.5"), HasSubstr("line 2 has a plain number"));
  EXPECT_THAT(days_of("2022-05-01 10:00|11:00"), HasSubstr("only a time on line 3"));
  EXPECT_EQ(days_of("18:00|--|00:00"), "0.75|0 rows_skipped midnight_passed");
}

TEST(Dates, BetweenSpacesAndBelowTheRows) {
  expect_rows({{"t y\n2022-05-01 06:00 1\n2022-05-01 12:00 -2", "44682.25 1|44682.5 -2", {"t", "y"}},
               {"d t y\n2022-05-01 06:00 1\n2022-05-01 12:00 2", "44682 0.25|44682 0.5", {"d", "t"}}});
  expect_usual_rows({"x,y\n1,2.5\n3,4.5\nSun May 1 10:00:00 2022", "May 1 2022\nx,y\n1,2.5\n3,4.5"});
}

}  // namespace
}  // namespace hullfit
