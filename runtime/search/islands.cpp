#include "runtime/search/islands.h"

#include <algorithm>
#include <tuple>

namespace hullfit {
namespace {

constexpr std::size_t kMostIslands = 64;
constexpr std::size_t kOrdinaryWitnesses = 48;

bool is_worse(const Witness& a, const Witness& b) { return std::tie(a.proved, a.hits) < std::tie(b.proved, b.hits); }

void thin_out(Island& island) {
  std::vector<Witness>& all = island.witnesses;
  if (all.size() <= kOrdinaryWitnesses) return;
  std::vector<bool> keep(all.size());
  const auto keep_largest = [&](const auto& key) { keep[std::ranges::max_element(all, {}, key) - all.begin()] = true; };
  keep[std::ranges::max_element(all, is_worse) - all.begin()] = true;
  for (std::size_t axis = 0; axis < island.reach.size(); ++axis) {
    for (const double sign : {1.0, -1.0}) {
      for (const bool proved : {true, false}) {
        keep_largest([&](const Witness& each) { return std::pair(each.proved == proved, sign * each.box[axis].lo); });
      }
    }
  }
  for (std::size_t k = 0; k < kOrdinaryWitnesses; ++k) keep[k * all.size() / kOrdinaryWitnesses] = true;
  std::vector<Witness> kept;
  for (std::size_t index = 0; index < all.size(); ++index) {
    if (keep[index]) kept.push_back(std::move(all[index]));
  }
  all = std::move(kept);
}

}  // namespace

void Island::add(Witness witness) {
  reach.resize(witness.box.size(), Interval::nothing());
  include(reach, witness.box);
  witnesses.push_back(std::move(witness));
}

void Islands::add(Witness witness, bool keep_apart) {
  auto island = std::ranges::find_if(
      all, [&](const Island& each) { return !keep_apart || touches(surroundings_of(each.reach), witness.box); });
  if (island == all.end()) {
    if (is_full()) return;
    island = all.emplace(all.end());
  }
  island->add(std::move(witness));
}

void Islands::tidy(bool keep_apart) {
  for (std::size_t first = 0; first < all.size(); ++first) {
    for (std::size_t other = first + 1; other < all.size(); ++other) {
      if (keep_apart && !touches(all[first].reach, all[other].reach)) continue;
      for (Witness& witness : all[other].witnesses) all[first].add(std::move(witness));
      all.erase(all.begin() + static_cast<std::ptrdiff_t>(other));
      other = first;
    }
    thin_out(all[first]);
  }
}

bool Islands::is_full() const { return all.size() >= kMostIslands; }

std::optional<Box> Islands::reach(bool proved_only) const {
  std::optional<Box> reach;
  for (const Island& island : all) {
    for (const Witness& witness : island.witnesses) {
      if (proved_only && !witness.proved) continue;
      if (!reach) reach.emplace(witness.box.size(), Interval::nothing());
      for (std::size_t axis = 0; axis < witness.box.size(); ++axis) {
        (*reach)[axis] =
            hull((*reach)[axis], proved_only ? Interval::point(witness.box[axis].mid()) : witness.box[axis]);
      }
    }
  }
  return reach;
}

const Witness* Islands::best() const {
  const Witness* best = nullptr;
  for (const Island& island : all) {
    for (const Witness& witness : island.witnesses) {
      if (best == nullptr || is_worse(*best, witness)) best = &witness;
    }
  }
  return best;
}

}  // namespace hullfit
