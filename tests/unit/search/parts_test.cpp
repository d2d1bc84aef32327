#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <set>

#include "runtime/search/cover/components.h"
#include "runtime/search/proof/linear_program.h"
#include "runtime/search/vocabulary/feasible_points.h"
#include "tests/random/random.h"

namespace hullfit {
namespace {

struct Strip {
  std::vector<Lanes> slopes;
  Interval limits;

  long double at(const Point& point) const {
    long double sum = 0;
    for (std::size_t axis = 0; axis < point.size(); ++axis)
      sum += static_cast<long double>(slopes[axis][0]) * point[axis];
    return sum;
  }
};

Point random_point(Random& random, int dimension) {
  Point point(dimension);
  for (double& value : point) value = random.one_in(8) ? random.pick({-1.0, 1.0}) : random.uniform(-1, 1);
  return point;
}

/// A strip that holds the point, often barely, and is often nearly parallel to the one before.
Strip strip_through(Random& random, const Point& point, const std::vector<Strip>& earlier) {
  Strip strip{std::vector<Lanes>(point.size())};
  const double twist = earlier.empty() ? 1 : random.pick({1.0, 1.0, 1e-4, 1e-12});
  for (std::size_t axis = 0; axis < point.size(); ++axis) {
    strip.slopes[axis][0] = (twist < 1 ? earlier.back().slopes[axis][0] : 0) + twist * random.uniform(-1, 1);
  }
  const auto value = static_cast<double>(strip.at(point));
  const auto margin = [&] { return random.pick({1e-15, 1e-9, 0.01, 0.5, kInfinity}); };
  strip.limits = {value - margin(), value + margin()};
  return strip;
}

TEST(LinearProgram, NeverCutsOffAFeasiblePoint) {
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const int dimension = 1 + random.below(9);
    const Point point = random_point(random, dimension);
    LinearProgram program(dimension);
    program.reset(40);
    std::vector<Strip> strips;
    for (int count = 1 + random.below(40); count > 0; --count) {
      const Strip& strip = strips.emplace_back(strip_through(random, point, strips));
      program.add(strip.slopes.front().values, strip.limits.lo, strip.limits.hi, -1);
    }
    for (int axis = 0; axis < dimension; ++axis) {
      ASSERT_GE(program.maximise(axis, 1), point[axis]) << "trial " << trial;
      ASSERT_GE(program.maximise(axis, -1), -point[axis]) << "trial " << trial;
    }
    const double scale = random.pick({1.0, 0x1p-700, 0x1p700});
    Point slopes;
    for (const Lanes& slope : strips.back().slopes) slopes.push_back(scale * slope[0]);
    ASSERT_GE(program.maximise(slopes) / scale, strips.back().at(point)) << "trial " << trial;
  }
}

TEST(LinearProgram, FindsTheVertexAndNamesAConflict) {
  LinearProgram program(2);
  program.reset(3);
  const auto add = [&](double a, double b, double lo, double hi, int owner) {
    const std::array<Lanes, 2> slopes{Lanes{{a}}, Lanes{{b}}};
    program.add(slopes.front().values, lo, hi, owner);
  };
  add(1, 1, -0.25, 0.5, 0);
  add(1, -1, -0.5, 0.25, 1);
  EXPECT_NEAR(program.maximise(0, 1), 0.375, 1e-8);
  EXPECT_NEAR(program.maximise(1, 1), 0.5, 1e-8);

  add(1, 0, 0.4, 2, 2);
  EXPECT_EQ(program.maximise(1, 1), -kInfinity);
  EXPECT_EQ(std::set(program.support().begin(), program.support().end()), std::set({0, 1, 2}));
  program.set_active(1, false);
  EXPECT_NEAR(program.maximise(1, 1), 0.1, 1e-8);
}

using CellName = std::pair<std::uint32_t, int>;

/// Grows a tree at random, with cuts of every pattern and some nodes smaller than their parts.
void grow_tree(Random& random, const Frame& frame, Tree& tree, std::uint32_t node, int depth,
               std::map<CellName, Box>& cells) {
  Cuts cuts{.count = static_cast<std::uint8_t>(random.pick({0, 1, 2, 3, 3, 3}))};
  for (int cut = 0; cut < cuts.count; ++cut) {
    cuts.axes[cut] = random.below(frame.dimension());
    cuts.places[cut] = random.one_in(4) ? 1 + random.below(255) : 0;
  }
  tree[node].cuts = cuts;
  for (const int lane : lanes_in(cuts.lanes())) {
    if (cuts.count > 0 && random.below(100) < 20 + 8 * frame.dimension()) continue;
    tree[node].alive |= bit(lane);
    Box part(frame.dimension());
    frame.part_of(tree.box(node), cuts, lane, part);
    if (depth == 0 || random.one_in(4)) {
      cells[{node, lane}] = part;
      continue;
    }
    if (random.one_in(6)) part.front().lo = part.front().mid();
    grow_tree(random, frame, tree, tree.add_child(node, lane, {}, part), depth - 1, cells);
  }
}

std::set<std::set<CellName>> connected_pair_by_pair(std::map<CellName, Box> cells) {
  std::set<std::set<CellName>> sets;
  while (!cells.empty()) {
    std::set<CellName> set{cells.begin()->first};
    std::vector<Box> front{cells.extract(cells.begin()).mapped()};
    for (std::size_t next = 0; next < front.size(); ++next) {
      std::erase_if(cells, [&](const auto& cell) {
        if (!touches(cell.second, front[next])) return false;
        set.insert(cell.first);
        front.push_back(cell.second);
        return true;
      });
    }
    sets.insert(set);
  }
  return sets;
}

TEST(ConnectedSets, AreThoseOfComparingEveryPair) {
  const CompiledModel no_model;
  const Criteria criteria({.model = &no_model});
  const SearchOptions options;
  Workers workers(criteria, options);
  Random random(2);
  std::size_t most_sets = 0;
  for (int trial = 0; trial < 150; ++trial) {
    const Box whole(1 + random.below(4), Interval{0.01, 7});
    const Frame frame{.clip = whole, .root = whole, .geometric = random.one_in(2)};
    Tree tree(frame.dimension());
    std::map<CellName, Box> cells;
    grow_tree(random, frame, tree, tree.add({}, whole), 4, cells);
    std::vector<Patch> patches;
    patches.reserve(cells.size());
    for (const auto& [name, box] : cells) patches.push_back({name.first, bit(name.second)});

    std::set<std::set<CellName>> found;
    for (const std::vector<Patch>& set : connected_sets(tree, frame, patches, workers)) {
      std::set<CellName> names;
      for (const Patch& patch : set) {
        for (const int lane : lanes_in(patch.lanes)) names.emplace(patch.node, lane);
      }
      found.insert(names);
    }
    ASSERT_EQ(found, connected_pair_by_pair(cells)) << "trial " << trial;
    most_sets = std::max(most_sets, found.size());
  }
  EXPECT_GT(most_sets, 10U);
}

TEST(Cells, ShearedRangesHoldEveryCorner) {
  Random random(3);
  for (int trial = 0; trial < 300; ++trial) {
    constexpr int kSize = 4;
    Frame frame{.clip = Box(kSize, Interval::entire()), .shear = std::vector<double>(kSize * kSize)};
    Box box;
    for (int row = 0; row < kSize; ++row) {
      const double centre = random.uniform(-1, 1) * random.pick({1.0, 1e6});
      box.push_back({centre, centre + random.pick({0.0, 1e-12, 1.0})});
      for (int column = 0; column <= row; ++column) {
        frame.shear[row * kSize + column] = column == row ? 1 : random.uniform(-1, 1) * random.pick({0.0, 1.0, 2e6});
      }
    }
    Cells cells(kSize);
    cells.split(frame, box, {});
    cells.place(frame);
    for (int corner = 0; corner < 1 << kSize; ++corner) {
      for (int row = 0; row < kSize; ++row) {
        long double value = 0;
        for (int column = 0; column <= row; ++column) {
          value += static_cast<long double>(frame.entry(row, column)) *
                   (has(corner, column) ? box[column].hi : box[column].lo);
        }
        ASSERT_TRUE(cells.range(0, row).lo <= value && value <= cells.range(0, row).hi) << "trial " << trial;
      }
    }
  }
}

TEST(FeasibleSet, MakesRoomAlongARidgeAndKeepsADistantGroupApart) {
  const auto at = [](double x) { return FeasiblePoint{.box = Box(2, Interval::point(x))}; };
  FeasibleSet set;
  set.add(at(1e6), true);
  std::size_t on_ridge = 0;
  while (!set.is_full()) set.add(at(static_cast<double>(++on_ridge)), true);

  set.make_room();
  EXPECT_FALSE(set.is_full());
  EXPECT_EQ(set.groups.front().points.size(), 1);
  std::size_t kept = 0;
  for (const PointGroup& group : set.groups) kept += group.points.size();
  EXPECT_EQ(kept, on_ridge + 1);
}

}  // namespace
}  // namespace hullfit
