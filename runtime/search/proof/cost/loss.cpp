#include "runtime/search/proof/cost/loss.h"

#include "runtime/interval/rounding.h"

namespace hullfit {
namespace {

/// Multipliers and means are kept below this, so that no sum of their products overflows.
constexpr double kMostMultiplier = 1e100;
/// The deviance of a count of 0 is a wall at a mean of 0. The proposals see a parabola this steep beyond it.
constexpr double kWallStiffness = 1e4;
/// They also see a straight line where a mean is less than this share of its count.
constexpr double kLeastMean = 1e-6;
/// A mean this many times its count is far above it.
constexpr double kFarAbove = 8;

/// What rounding can have added to a sum of this many terms, each the result of a few operations, of this total size.
inline double rounding_of(std::size_t terms, double size) {
  return size * (static_cast<double>(terms + 12) * kUlp) + kTiny;
}

inline double clamped(double value, double lo, double hi) { return lesser(greater(value, lo), hi); }
inline double nearest_zero(double lo, double hi) { return clamped(0, lo, hi); }

/// Encloses the logarithms of positive numbers that were each rounded once to `call.first_lo`.
inline void take_logarithms(const TermValues& values, ElementaryCall& call) {
  for (int lane = 0; lane < kLanes; ++lane) {
    call.first_hi[lane] = round_up(call.first_lo[lane]);
    call.first_lo[lane] = greater(round_down(call.first_lo[lane]), 0.0);
  }
  values.functions[2 * static_cast<int>(Op::Log)](&call);
}

HULLFIT_VECTORISED void add_least_squares(const TermValues& values, Lanes& sum, Lanes& size) {
  const double cap = values.cap.lo;
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes& lo = values.at(index, kValueLo);
    const Lanes& hi = values.at(index, kValueHi);
    const Lanes& flag = values.at(index, kValueFlag);
    HULLFIT_INDEPENDENT_PASSES
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double nearest = clamped(nearest_zero(lo[lane], hi[lane]), -1e150, 1e150);
      sum[lane] += flag[lane] >= double{kEmpty} ? cap : lesser(nearest * nearest, cap);
    }
  }
  size = sum;
}

// The deviance falls towards the count from either side.
HULLFIT_VECTORISED void add_least_deviances(const TermValues& values, Lanes& sum, Lanes& size) {
  ElementaryCall call{};
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes lo = values.at(index, kValueLo);
    const Lanes hi = values.at(index, kValueHi);
    const Lanes count_lo = values.at(index, kCountLo);
    const Lanes count_hi = values.at(index, kCountHi);
    const Lanes flag = values.at(index, kValueFlag);
    Lanes mean;
    Lanes count;
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      mean[lane] = lesser(clamped(count_lo[lane], lo[lane], hi[lane]), greater(count_hi[lane], kMostMultiplier));
      count[lane] = clamped(mean[lane], greater(count_lo[lane], 0.0), count_hi[lane]);
      call.first_lo[lane] = count[lane] > 0 && mean[lane] > 0 ? mean[lane] / count[lane] : 1;
    }
    take_logarithms(values, call);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double logarithm = count[lane] * call.hi[lane];
      const double half = greater(mean[lane] - count[lane] - logarithm, 0.0);
      const bool is_defined = flag[lane] < double{kEmpty} && (count_lo[lane] > 0 ? hi[lane] > 0 : hi[lane] >= 0);
      const double error = 4 * kUlp * (abs(mean[lane]) + count[lane] + abs(logarithm));
      sum[lane] += is_defined ? 2 * greater(half - error, 0.0) : kInfinity;
    }
  }
  size = sum;
}

HULLFIT_VECTORISED void add_least_values(const TermValues& values, Lanes& sum, Lanes& size) {
  Lanes worst{};
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes lo = values.at(index, kValueLo);
    const Lanes flag = values.at(index, kValueFlag);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double value = lesser(lo[lane], 1e300);
      sum[lane] += value;
      size[lane] += abs(value);
      worst[lane] = greater(flag[lane], worst[lane]);
    }
  }
  for (int lane = 0; lane < kLanes; ++lane) sum[lane] = worst[lane] >= double{kEmpty} ? kInfinity : sum[lane];
}

HULLFIT_VECTORISED void add_most_deviances(const TermValues& values, Lanes& sum) {
  ElementaryCall call{};
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes lo = values.at(index, kValueLo);
    const Lanes hi = values.at(index, kValueHi);
    const Lanes count_lo = values.at(index, kCountLo);
    const Lanes count_hi = values.at(index, kCountHi);
    const Lanes flag = values.at(index, kValueFlag);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane)
      call.first_lo[lane] = count_hi[lane] > 0 && lo[lane] > 0 ? lo[lane] / count_hi[lane] : 1;
    take_logarithms(values, call);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double logarithm = (call.lo[lane] > 0 ? count_lo[lane] : count_hi[lane]) * call.lo[lane];
      const double half = hi[lane] - count_lo[lane] - logarithm;
      const bool is_defined =
          flag[lane] <= 0 && count_lo[lane] >= 0 && (count_hi[lane] > 0 ? lo[lane] > 0 : lo[lane] >= 0);
      sum[lane] += is_defined ? 2 * (half + 4 * kUlp * (hi[lane] + count_hi[lane] + abs(logarithm))) : kInfinity;
    }
  }
}

/// The halved slopes that the convex envelope of a clipped square has on [lo, hi]. Towards an end beyond the clip it
/// is the tangent through that end, or the chord if there is no such tangent. A row that may be undefined has no
/// value to multiply.
inline Interval envelope_slopes(double lo, double hi, double flag, double cap) {
  const auto steepest = [cap](double near, double far) {
    const double tangent = cap / (far + sqrt(greater(far * far - cap, 0.0)));
    const double slope = near > tangent ? 0.5 * (cap - near * near) / (far - near) : tangent;
    return far > 0 && far * far > cap ? slope : kMostMultiplier;
  };
  const double nearest = nearest_zero(lo, hi);
  const bool is_flat = flag > 0 || nearest * nearest >= cap;
  return {is_flat ? 0 : -steepest(-hi, -lo), is_flat ? 0 : steepest(lo, hi)};
}

// The least of min(m^2, cap) - 2 w m over the range is the lesser of the least values of its two branches.
HULLFIT_VECTORISED double clipped_conjugates(const TermValues& values, Lanes* multipliers) {
  const double cap = values.cap.lo;
  Lanes sum{};
  Lanes size{};
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes lo = values.at(index, kValueLo);
    const Lanes hi = values.at(index, kValueHi);
    const Lanes flag = values.at(index, kValueFlag);
    Lanes w = multipliers[index];
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const Interval slopes = envelope_slopes(lo[lane], hi[lane], flag[lane], cap);
      w[lane] = clamped(w[lane], slopes.lo, slopes.hi);
      const double nearest = clamped(w[lane], lo[lane], hi[lane]);
      const double pull = w[lane] > 0 ? w[lane] * hi[lane] : w[lane] < 0 ? w[lane] * lo[lane] : 0;
      const double inside = flag[lane] >= double{kEmpty} ? cap : nearest * (nearest - 2 * w[lane]);
      const double least = lesser(inside, cap - 2 * pull);
      sum[lane] += least;
      size[lane] += abs(least) + 2 * abs(pull);
    }
    multipliers[index] = w;
  }
  return sum_of(sum) - rounding_of(values.size, sum_of(size));
}

// The least of the deviance less 2 w m is 2 n log(1 - w), at m = n / (1 - w).
HULLFIT_VECTORISED double deviance_conjugates(const TermValues& values, Lanes* multipliers) {
  ElementaryCall call{};
  Lanes sum{};
  Lanes size{};
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes count_lo = values.at(index, kCountLo);
    const Lanes count_hi = values.at(index, kCountHi);
    Lanes w = multipliers[index];
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      w[lane] = clamped(w[lane], -kMostMultiplier, count_hi[lane] > 0 ? 1 - kUlp : 1);
      call.first_lo[lane] = count_hi[lane] > 0 ? 1 - w[lane] : 1;
    }
    multipliers[index] = w;
    take_logarithms(values, call);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double least = 2 * (call.lo[lane] > 0 ? count_lo[lane] : count_hi[lane]) * call.lo[lane];
      sum[lane] += least;
      size[lane] += abs(least);
    }
  }
  return sum_of(sum) - rounding_of(values.size, sum_of(size));
}

HULLFIT_VECTORISED double square_conjugates(std::size_t size, Lanes* multipliers) {
  Lanes sum{};
  for (std::size_t index = 0; index < size; ++index) {
    Lanes w = multipliers[index];
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      w[lane] = clamped(w[lane], -kMostMultiplier, kMostMultiplier);
      sum[lane] += w[lane] * w[lane];
    }
    multipliers[index] = w;
  }
  return -sum_of(sum) - rounding_of(size, sum_of(sum));
}

}  // namespace

LaneMask add_least_cost(const TermValues& values, Lanes& sum) {
  Lanes part{};
  Lanes size{};
  switch (values.loss) {
    case Loss::Square: add_least_squares(values, part, size); break;
    case Loss::Deviance: add_least_deviances(values, part, size); break;
    case Loss::Identity: add_least_values(values, part, size); break;
  }
  LaneMask undefined = 0;
  for (int lane = 0; lane < kLanes; ++lane) {
    if (part[lane] == kInfinity) undefined |= bit(lane);
    sum[lane] = sum_down(sum[lane] + sum_down(greater(part[lane] - rounding_of(values.size, size[lane]), -kInfinity)));
  }
  return undefined;
}

HULLFIT_VECTORISED void add_most_cost(const TermValues& values, Lanes& sum) {
  Lanes part{};
  Lanes size{};
  if (values.loss == Loss::Deviance) {
    add_most_deviances(values, part);
    size = part;
  }
  const bool is_square = values.loss == Loss::Square;
  for (std::size_t index = 0; values.loss != Loss::Deviance && index < values.size; ++index) {
    const Lanes lo = values.at(index, kValueLo);
    const Lanes hi = values.at(index, kValueHi);
    const Lanes flag = values.at(index, kValueFlag);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double most = is_square ? greater(lo[lane] * lo[lane], hi[lane] * hi[lane]) : greater(hi[lane], -1e300);
      const double loss = lesser(flag[lane] > 0 ? kInfinity : most, values.cap.hi);
      part[lane] += loss;
      size[lane] += abs(loss);
    }
  }
  for (int lane = 0; lane < kLanes; ++lane) {
    const double most = part[lane] + rounding_of(values.size, size[lane]);
    sum[lane] = most < kLargest ? sum_up(sum[lane] + sum_up(most)) : kInfinity;
  }
}

HULLFIT_VECTORISED LaneMask lanes_straddling_clip(const TermValues& values) {
  const double clip = sqrt(values.cap.lo);
  Lanes overlap{};
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes lo = values.at(index, kValueLo);
    const Lanes hi = values.at(index, kValueHi);
    const Lanes flag = values.at(index, kValueFlag);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const double outside = flag[lane] > 0 ? 1 : greater(hi[lane], -lo[lane]) - clip;
      const double inside = flag[lane] >= double{kEmpty} ? 0 : clip - abs(nearest_zero(lo[lane], hi[lane]));
      overlap[lane] = greater(lesser(outside, inside), overlap[lane]);
    }
  }
  LaneMask lanes = 0;
  for (int lane = 0; lane < kLanes; ++lane) lanes |= overlap[lane] > 0 ? bit(lane) : 0;
  return lanes;
}

double sum_of_conjugates(const TermValues& values, Lanes* multipliers) {
  switch (values.loss) {
    case Loss::Square:
      return values.is_clipped() ? clipped_conjugates(values, multipliers)
                                 : square_conjugates(values.size, multipliers);
    case Loss::Deviance: return deviance_conjugates(values, multipliers);
    case Loss::Identity: break;
  }
  for (Lanes& multiplier : std::span(multipliers, values.size)) std::fill_n(multiplier.values, kLanes, 0.5);
  return 0;
}

HULLFIT_VECTORISED void respond(const TermValues& values, const Lanes* lows, const Lanes* highs, Response* responses) {
  const double cap = values.cap.lo;
  for (std::size_t index = 0; index < values.size; ++index) {
    const Lanes low = lows[index];
    const Lanes high = highs[index];
    Response response;
    auto& [value, multiplier, curvature] = response;
    if (values.loss == Loss::Identity) {
      response = {.value = low};
      std::fill_n(multiplier.values, kLanes, 0.5);
    } else if (values.loss == Loss::Deviance) {
      const Lanes count = values.at(index, kCountHi);
      const Lanes most = values.at(index, kValueHi);
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const double n = count[lane];
        const double aim = n > 0 ? n : -1 / kWallStiffness;
        const double m = clamped(aim, low[lane], high[lane]);
        const double usual = greater(lesser(most[lane], n), 1 / kMostMultiplier);
        const double mean = greater(m, kLeastMean * usual);
        value[lane] = m;
        multiplier[lane] = n > 0 ? 1 - n / mean : lesser((m - aim) * kWallStiffness, 1.0);
        // Far from the count, the curvature is that with which one step gets near it.
        const double near = n > 0   ? n / (mean * (greater(mean, usual / 3) - lesser(m, 0.0)))
                            : m < 0 ? kWallStiffness
                                    : 0;
        curvature[lane] = m > kFarAbove * (n + 1) ? 1 / m : near;
      }
    } else if (values.is_clipped()) {
      const Lanes lo = values.at(index, kValueLo);
      const Lanes hi = values.at(index, kValueHi);
      const Lanes flag = values.at(index, kValueFlag);
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const Interval slopes = envelope_slopes(lo[lane], hi[lane], flag[lane], cap);
        const double m = nearest_zero(low[lane], high[lane]);
        value[lane] = m;
        multiplier[lane] = clamped(m, slopes.lo, slopes.hi);
        curvature[lane] = slopes.lo < m && m < slopes.hi ? 1 : 0;
      }
    } else {
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        value[lane] = multiplier[lane] = nearest_zero(low[lane], high[lane]);
        curvature[lane] = 1;
      }
    }
    responses[index] = response;
  }
}

}  // namespace hullfit
