#pragma once

// The paper's algorithm as one would first write it: one thread, the model in C++, and each box tested against the
// rows until it is decided. It is a template, so that interval libraries can be compared in the same loop.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

namespace baseline {

/// From the command line: MODEL DATA.csv EXTENSION QUORUM, then LO HI RESOLUTION for each parameter.
/// The table has a header, then x, y and the standard deviation of y; the circle's has 0.1 on both coordinates.
struct Problem {
  struct Row {
    double x = 0;
    double y = 0;
    double arm = 0.1;
  };
  struct Axis {
    double lo;
    double hi;
    double resolution;
  };

  explicit Problem(const std::vector<std::string>& words) : model(words.at(0)), quorum(std::stoul(words.at(3))) {
    std::ifstream file(words.at(1));
    std::string line;
    for (std::getline(file, line); std::getline(file, line);) {
      std::replace(line.begin(), line.end(), ',', ' ');
      Row& row = rows.emplace_back();
      std::istringstream(line) >> row.x >> row.y >> row.arm;
      row.arm *= std::stod(words.at(2));
    }
    for (std::size_t next = 4; next < words.size(); next += 3) {
      axes.push_back({std::stod(words.at(next)), std::stod(words.at(next + 1)), std::stod(words.at(next + 2))});
    }
  }

  std::string model;
  std::size_t quorum;
  std::vector<Row> rows;
  std::vector<Axis> axes;
};

// The models serve intervals and symbolic expressions alike. `sqr` comes with the type.
inline const auto kLine = [](const auto& p, double x) -> decltype(auto) { return p[0] * x + p[1]; };
inline const auto kDecay = [](const auto& p, double x) -> decltype(auto) { return p[0] * exp(-x / p[1]) + p[2]; };
inline const auto kSine = [](const auto& p, double x) -> decltype(auto) { return p[0] * sin(p[1] * x + p[2]); };
inline const auto kPeak = [](const auto& p, double x) -> decltype(auto) {
  return p[0] / (1.0 + sqr((x - p[1]) / p[2])) + p[3];
};

enum class Verdict : std::uint8_t { Miss, Hit, Open };

/// `Interval` is constructible from two bounds, which `lower` and `upper` give back.
template <class Interval>
class Paver {
 public:
  explicit Paver(const Problem& problem) : problem_(problem) {
    for (const Problem::Row& row : problem.rows) {
      const Interval arms(-row.arm, row.arm);
      rows_.push_back({row.x, row.x + arms, row.y + arms});
    }
  }

  /// Prints the boxes tested, the volume of the paving, and its hull.
  void run() {
    if (problem_.model == "line") pave(explicitly(kLine));
    if (problem_.model == "decay") pave(explicitly(kDecay));
    if (problem_.model == "sine") pave(explicitly(kSine));
    if (problem_.model == "peak") pave(explicitly(kPeak));
    if (problem_.model == "circle") pave([](const Box& box, const Row& row) { return test_circle(box, row); });
    std::cout.precision(17);
    std::cout << tested_ << ' ' << volume_;
    for (const auto& [lo, hi] : hull_) std::cout << ' ' << lo << ' ' << hi;
    std::cout << '\n';
  }

 private:
  using Box = std::array<Interval, 4>;

  struct Row {
    double x;
    Interval xs;
    Interval ys;
  };

  template <class Model>
  static auto explicitly(const Model& model) {
    return [model](const Box& box, const Row& row) {
      const Interval y = model(box, row.x);
      if (upper(y) < lower(row.ys) || lower(y) > upper(row.ys)) return Verdict::Miss;
      return lower(y) >= lower(row.ys) && upper(y) <= upper(row.ys) ? Verdict::Hit : Verdict::Open;
    };
  }

  /// A hit is proved by one corner of the row's box inside the circle and another outside.
  static Verdict test_circle(const Box& box, const Row& row) {
    const Interval radius = sqr(box[2]);
    const Interval distance = sqr(row.xs - box[0]) + sqr(row.ys - box[1]);
    if (upper(distance) < lower(radius) || lower(distance) > upper(radius)) return Verdict::Miss;
    const auto middle = [](const Interval& x) { return (lower(x) + upper(x)) / 2; };
    const auto nearest = [&](const Interval& bar, const Interval& centre) {
      return sqr(std::clamp(middle(centre), lower(bar), upper(bar)) - centre);
    };
    const auto farthest = [&](const Interval& bar, const Interval& centre) {
      return sqr((middle(centre) < middle(bar) ? upper(bar) : lower(bar)) - centre);
    };
    const bool is_hit = upper(nearest(row.xs, box[0]) + nearest(row.ys, box[1])) <= lower(radius) &&
                        lower(farthest(row.xs, box[0]) + farthest(row.ys, box[1])) >= upper(radius);
    return is_hit ? Verdict::Hit : Verdict::Open;
  }

  template <class Test>
  Verdict vote(const Box& box, const Test& test) {
    ++tested_;
    std::size_t hits = 0;
    std::size_t misses = 0;
    for (const Row& row : rows_) {
      const Verdict verdict = test(box, row);
      if (verdict == Verdict::Hit && ++hits >= problem_.quorum) return Verdict::Hit;
      if (verdict == Verdict::Miss && ++misses > rows_.size() - problem_.quorum) return Verdict::Miss;
    }
    return Verdict::Open;
  }

  template <class Test>
  void pave(const Test& test) {
    const std::vector<Problem::Axis>& axes = problem_.axes;
    std::vector<Box> pending(1);
    for (std::size_t k = 0; k < axes.size(); ++k) pending[0].at(k) = Interval(axes[k].lo, axes[k].hi);
    while (!pending.empty()) {
      Box box = pending.back();
      pending.pop_back();
      const Verdict verdict = vote(box, test);
      if (verdict == Verdict::Miss) continue;
      const auto length = [&](std::size_t k) { return (upper(box[k]) - lower(box[k])) / axes[k].resolution; };
      std::size_t longest = 0;
      for (std::size_t k = 1; k < axes.size(); ++k) longest = length(k) > length(longest) ? k : longest;
      if (verdict == Verdict::Hit || length(longest) <= 1) {
        keep(box);
        continue;
      }
      const double lo = lower(box[longest]);
      const double hi = upper(box[longest]);
      for (const Interval& half : {Interval(lo, (lo + hi) / 2), Interval((lo + hi) / 2, hi)}) {
        box[longest] = half;
        pending.push_back(box);
      }
    }
  }

  void keep(const Box& box) {
    hull_.resize(problem_.axes.size(), {HUGE_VAL, -HUGE_VAL});
    double volume = 1;
    for (std::size_t k = 0; k < hull_.size(); ++k) {
      volume *= upper(box[k]) - lower(box[k]);
      hull_[k] = {std::min(hull_[k].first, lower(box[k])), std::max(hull_[k].second, upper(box[k]))};
    }
    volume_ += volume;
  }

  const Problem& problem_;
  std::vector<Row> rows_;
  std::uint64_t tested_ = 0;
  double volume_ = 0;
  std::vector<std::pair<double, double>> hull_;
};

}  // namespace baseline
