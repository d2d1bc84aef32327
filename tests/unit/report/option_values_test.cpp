#include "runtime/command/option_values.h"

#include <gmock/gmock.h>

#include "runtime/analysis/options.h"

namespace hullfit {
namespace {

using testing::ElementsAre;

TEST(OptionValues, TakeTheirUsualSpellings) {
  EXPECT_EQ(parse_tolerance("0.7%"), 0.007);
  EXPECT_EQ(parse_tolerance("0.05"), 0.05);
  EXPECT_EQ(parse_seconds("1.5m"), 90);
  EXPECT_EQ(parse_size("512M"), 512U << 20);
  EXPECT_EQ(parse_size("1.5 GiB"), 3U << 29);
  EXPECT_EQ(parse_size("1000"), 1000U);
  EXPECT_EQ(parse_assignment("d=a=b.csv").second, "a=b.csv");
  EXPECT_EQ(parse_vector_width("portable"), VectorWidth::Portable);
}

TEST(OptionValues, RefuseNonsense) {
  for (const char* text : {"", "0", "-1%", "100%", "5", "nan", "1%%"})
    EXPECT_THROW(parse_tolerance(text), InputError) << text;
  for (const char* text : {"-1", "inf", "soon", "1,5"}) EXPECT_THROW(parse_seconds(text), InputError) << text;
  for (const char* text : {"0", "G", "1e30", "4X"}) EXPECT_THROW(parse_size(text), InputError) << text;
  for (const char* text : {"0", "1.5", "1e9"}) EXPECT_THROW(parse_thread_count(text), InputError) << text;
  for (const char* text : {"d", "=x", "d="}) EXPECT_THROW(parse_assignment(text), InputError) << text;
  for (const char* text : {"x", "x=", "=1", "x=0:1", "x=0:1:1", "x=0:1:2.5", "x=0:1:1e9", "x=1,,2", "x=inf"}) {
    EXPECT_THROW(parse_prediction_axis(text), InputError) << text;
  }
}

TEST(OptionValues, PredictionPointsAreRoundNumbers) {
  EXPECT_THAT(parse_prediction_axis("x=-0.1:0.3:5").values, ElementsAre(-0.1, 0, 0.1, 0.2, 0.3));
  EXPECT_THAT(parse_prediction_axis("x=3, +1e3").values, ElementsAre(3, 1000));
  EXPECT_EQ(parse_prediction_axis("τ=1").name, "τ");
}

}  // namespace
}  // namespace hullfit
