// Blocks, planes, overlaps and steep terms decide rows and cells without the kernel's word on each row. Whatever they
// prove of a cell must agree with that word at its points.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "runtime/analysis/problem_of.h"
#include "runtime/search/proof/inclusion_test.h"
#include "runtime/search/proof/row_planes.h"
#include "runtime/search/vocabulary/random.h"
#include "tests/unit/analysis/solve.h"

namespace hullfit {
namespace {

struct Curve {
  const char* formula;
  double (*value)(double a, double k, double c, double x);
};

/// A fit of a table that is planted around a point, ready for testing cells.
struct Planted {
  Planted(const Curve& curve, const Point& point, int rows, int quorum, double noise, SplitMix& random)
      : result(solve(model(curve, point, rows, quorum, noise, random), {.search = {.time_limit = 0}})),
        criteria(problem_of(result)) {}

  static std::string model(const Curve& curve, const Point& point, int rows, int quorum, double noise,
                           SplitMix& random) {
    std::string text = "x, y";
    for (int row = 0; row < rows; ++row) {
      const double x = 4 * random.uniform();
      const double y = curve.value(point[0], point[1], point[2], x) + noise * (2 * random.uniform() - 1);
      text += fmt::format("\n{}, {}", x, std::abs(y) < 1e6 ? y : 7);
    }
    return "param a in [-9, 9]\nparam k in [-900, 900]\nparam c in [-9, 9]\n" +
           table("d", text, "x = x\ny = y within 0.1") +
           fmt::format("fit d: y = {} with quorum {}\n", curve.formula, quorum);
  }

  Result result;
  Criteria criteria;
};

struct Counts {
  int blocks = 0;
  int planes = 0;
};

constexpr std::array<Curve, 4> kCurves{
    {{"a*exp(-k*x) + c", [](double a, double k, double c, double x) { return a * std::exp(-k * x) + c; }},
     {"(a*x + c)/(k + x)", [](double a, double k, double c, double x) { return (a * x + c) / (k + x); }},
     {"a/(x - k) + c", [](double a, double k, double c, double x) { return a / (x - k) + c; }},
     {"a*sqrt(x - k) + c*log(x - 0.1)",
      [](double a, double k, double c, double x) { return a * std::sqrt(x - k) + c * std::log(x - 0.1); }}}};

Frame frame_for(const Criteria& criteria, int trial) {
  Frame frame{.clip = criteria.ranges};
  if (trial % 2 == 1) frame.shear = {1, 0, 0, 0.2, 1, 0, -0.3, 0.5, 1};
  return frame;
}

Box box_around(const Point& point, const Frame& frame, double size, SplitMix& random) {
  Box box = frame.coordinates_of(Box{Interval::point(point[0]), Interval::point(point[1]), Interval::point(point[2])});
  for (Interval& edge : box) edge = {edge.lo - size * random.uniform(), edge.hi + size * random.uniform()};
  return box;
}

/// The natural kernel's verdicts on all rows at the corners of a box.
std::vector<Verdict> verdicts_at_corners(const Criteria& criteria, const Frame& frame, const Box& box) {
  Cells corners(3);
  for (int corner = 0; corner < kLanes; ++corner) {
    for (int axis = 0; axis < 3; ++axis)
      corners.set(corner, axis, Interval::point(has(corner, axis) ? box[axis].hi : box[axis].lo));
  }
  corners.place(frame);
  std::vector<Verdict> plain(criteria.all[0].size());
  RowTester(criteria).test(0, corners, kAllLanes, OpenRowsView(criteria.all_rows).subspan(2), plain.data());
  return plain;
}

/// Compares the verdicts on a lane, and its counts of the rows that it inherited too, with those at its corners.
void expect_verdicts_hold(const InclusionTest& inclusion, const Frame& frame, int lane) {
  const Tally& tally = inclusion.tally(0);
  const std::vector<Verdict> plain = verdicts_at_corners(inclusion.criteria, frame, inclusion.cells.box(lane));
  for (std::size_t index = 0; index < tally.rows.size(); ++index) {
    const std::uint32_t row = tally.rows[index];
    ASSERT_FALSE(has(tally.verdicts[index].miss, lane) && plain[row].hit != 0) << "row " << row;
    ASSERT_FALSE(has(tally.verdicts[index].hit, lane) && plain[row].miss != 0) << "row " << row;
  }
  EXPECT_LE(tally.hits[lane], std::ranges::count(plain, 0, &Verdict::miss));
  EXPECT_LE(plain.size() - tally.possible[lane], std::ranges::count(plain, 0, &Verdict::hit));
}

/// Follows random parts of a cell down, as a task does.
void descend(const Criteria& criteria, const Frame& frame, Box box, SplitMix& random, Counts& counts) {
  InclusionTest inclusion(criteria);
  OpenRows rows = criteria.all_rows;
  std::vector<RowPlanes> planes;
  for (int depth = 0; depth < 10; ++depth) {
    const bool is_linear = frame.is_sheared() || random.below(4) != 0;
    inclusion.cells.split(frame, box, {});
    inclusion.cells.place(frame);
    if (is_linear) find_planes(criteria, inclusion.tester, inclusion.cells, rows, planes);
    inclusion.cells.split(frame, box, {{0, 1, 2}, {}, 3});
    inclusion.test(inclusion.cells.place(frame), rows, is_linear ? KernelKind::Linear : KernelKind::Natural, {},
                   &planes);
    const int lane = static_cast<int>(random.below(kLanes));
    if (!has(inclusion.alive(), lane)) return;
    expect_verdicts_hold(inclusion, frame, lane);
    counts.blocks += criteria.all[0].uses_blocks(rows[1]) ? 1 : 0;
    counts.planes += inclusion.tally(0).planes != nullptr ? 1 : 0;
    OpenRows fewer_rows;
    std::vector<RowPlanes> fewer_planes;
    inclusion.bequeath(lane, fewer_rows);
    inclusion.bequeath(lane, fewer_planes);
    rows = std::move(fewer_rows);
    planes = std::move(fewer_planes);
    box = inclusion.cells.box(lane);
  }
}

TEST(Shortcuts, BlocksAndPlanesAgreeWithTheKernel) {
  SplitMix random(1);
  for (const Curve& curve : kCurves) {
    SCOPED_TRACE(curve.formula);
    const Point point{2, 0.7, 1};
    const Planted fit(curve, point, 5000, 1, 0.2, random);
    Counts counts;
    for (int trial = 0; trial < 24; ++trial) {
      const Frame frame = frame_for(fit.criteria, trial);
      const double size = std::ldexp(1, -static_cast<int>(random.below(7)));
      descend(fit.criteria, frame, box_around(point, frame, size, random), random, counts);
    }
    EXPECT_GT(counts.blocks, 20);
    EXPECT_GT(counts.planes, 10);
  }
}

TEST(Shortcuts, RowsInLanesGiveTheBitsOfOneRowAtATime) {
  SplitMix random(3);
  for (const Curve& curve : kCurves) {
    SCOPED_TRACE(curve.formula);
    const Point point{2, 0.7, 1};
    const Planted fit(curve, point, 1501, 1, 0.2, random);
    const OpenRowsView rows = OpenRowsView(fit.criteria.all_rows).subspan(2);
    const std::size_t fields = fit.criteria.all[0].strip_size();
    RowTester plain(fit.criteria);
    RowTester fast(fit.criteria);
    for (int trial = 0; trial < 6; ++trial) {
      const Frame frame = frame_for(fit.criteria, trial);
      Cells cell(3);
      cell.split(frame, box_around(point, frame, std::ldexp(1, -2 * trial), random), {});
      cell.place(frame);
      const std::span<const Lanes> wanted = plain.strips_of(0, cell, rows);
      const std::span<const Lanes> got = fast.strips_across(0, cell, rows);
      for (std::size_t row = 0; row < rows.size(); ++row) {
        const int lane = static_cast<int>(row % kLanes);
        for (const auto mask : {&Verdict::hit, &Verdict::miss, &Verdict::partial})
          ASSERT_EQ(has(fast.verdicts_with_strips()[row / kLanes].*mask, lane),
                    has(plain.verdicts_with_strips()[row].*mask, 0));
        for (std::size_t field = 0; field < fields; ++field) {
          ASSERT_EQ(std::bit_cast<std::uint64_t>(got[row / kLanes * fields + field][lane]),
                    std::bit_cast<std::uint64_t>(wanted[row * fields + field][0]))
              << "row " << row;
        }
      }
    }
  }
}

TEST(Shortcuts, NoPointHitsMoreRowsThanOverlap) {
  SplitMix random(4);
  for (const Curve& curve : kCurves) {
    SCOPED_TRACE(curve.formula);
    const Point point{2, 0.7, 1};
    const Planted fit(curve, point, 3000, 1, 0.2, random);
    const OpenRowsView rows = OpenRowsView(fit.criteria.all_rows).subspan(2);
    RowOverlaps overlaps;
    int tighter = 0;
    for (int trial = 0; trial < 20; ++trial) {
      const Frame frame = frame_for(fit.criteria, trial);
      Cells cells(3);
      cells.split(frame, box_around(point, frame, std::ldexp(1, -trial / 2), random), {{0, 1, 2}, {}, 3});
      const LaneMask lanes = cells.place(frame);
      RowTester tester(fit.criteria);
      overlaps.begin(tester, 0, *fit.criteria.all[0].neighbourhoods, cells, rows.size() << trial % 3 * 3);
      const Lanes* strips = tester.strips_of(0, cells, rows).data();
      const std::span<const Verdict> verdicts = tester.verdicts_with_strips().first(rows.size());
      overlaps.add(rows, lanes, verdicts.data(), strips);
      for (const int lane : lanes_in(lanes)) {
        const auto count = [&](LaneMask Verdict::* mask) {
          return std::ranges::count_if(verdicts, [&](const Verdict& each) { return has(each.*mask, lane); });
        };
        const std::int64_t most = count(&Verdict::hit) + overlaps.most_hits()[lane];
        tighter += most + count(&Verdict::miss) + 20 < std::ssize(rows) ? 1 : 0;
        // The corners of the cell, and then of ever smaller boxes inside it.
        Box box = cells.box(lane);
        for (int step = 0; step < 6; ++step) {
          const std::vector<Verdict> plain = verdicts_at_corners(fit.criteria, frame, box);
          for (int corner = 0; corner < kLanes; ++corner)
            ASSERT_LE(std::ranges::count_if(plain, [&](const Verdict& each) { return has(each.hit, corner); }), most);
          for (Interval& edge : box) {
            const double step_in = 0.5 * half_width(edge);
            edge = {edge.lo + step_in * random.uniform(), edge.hi - step_in * random.uniform()};
          }
        }
      }
    }
    EXPECT_GT(tighter, 30);
  }
}

// The rows follow a steep curve, so that true solutions lie among the cells that steep terms refute.
TEST(Shortcuts, SteepTermsLoseNoSolution) {
  const std::array<std::pair<Curve, double>, 5> curves{
      {{{"a*exp(k*x) + c", [](double a, double k, double c, double x) { return a * std::exp(k * x) + c; }}, 9},
       {{"c - a*(1 - exp(x/k))*x",
         [](double a, double k, double c, double x) { return c - a * (1 - std::exp(x / k)) * x; }},
        0.11},
       {{"a*sin(5*x)*exp((x - c)^2*k) + c",
         [](double a, double k, double c, double x) {
           return a * std::sin(5 * x) * std::exp((x - c) * (x - c) * k) + c;
         }},
        4},
       {{"a*x^k/(1 + x) - c", [](double a, double k, double c, double x) { return a * std::pow(x, k) / (1 + x) - c; }},
        26},
       {{"a*k^x + c*x", [](double a, double k, double c, double x) { return a * std::pow(k, x) + c * x; }}, 800}}};
  SplitMix random(2);
  for (const auto& [curve, rate] : curves) {
    SCOPED_TRACE(curve.formula);
    const Point point{1e-11, rate, 1};
    const Planted fit(curve, point, 20, 17, 0.09, random);
    InclusionTest inclusion(fit.criteria);
    inclusion.test_points({&point, 1});
    ASSERT_EQ(inclusion.inner(), 1);
    int refuted = 0;
    for (int trial = 0; trial < 400; ++trial) {
      const auto up_to = [&](double most) {
        return std::ldexp(most * random.uniform(), -static_cast<int>(random.below(12)));
      };
      const double shift = trial % 2 == 0 ? 0 : 1 + up_to(4);
      const Box box{{-up_to(9), point[0] + up_to(8)},
                    {rate - up_to(rate), rate + up_to(0.1 * rate)},
                    {point[2] + shift - up_to(1), point[2] + shift + up_to(1)}};
      inclusion.cells.split({}, box, {});
      inclusion.cells.place_unsheared();
      inclusion.test(1, fit.criteria.all_rows, KernelKind::Natural);
      ASSERT_TRUE(inclusion.alive() == 1 || shift > 0) << "trial " << trial;
      refuted += inclusion.alive() == 0 && inclusion.tally(0).possible[0] >= 17 ? 1 : 0;
    }
    EXPECT_GT(refuted, 0);
  }
}

}  // namespace
}  // namespace hullfit
