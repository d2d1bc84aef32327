#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <string>

#include "runtime/interval/interval.h"
#include "runtime/support/error.h"
#include "runtime/support/text.h"

// Reading the JSON of a result, which may have been damaged or edited.

namespace hullfit::result_json {

using Json = nlohmann::ordered_json;

/// The library copies values by recursion, so the nesting is checked while they are parsed.
inline Json parse(const std::string& text) {
  constexpr int kMostDepth = 32;
  return Json::parse(text, [](int depth, Json::parse_event_t, const Json&) {
    if (depth > kMostDepth) throw InputError("it is nested more deeply than any result");
    return true;
  });
}

/// Calls `read`, and puts the library's complaints in plain words.
template <class Read>
auto in_plain_words(const Read& read) {
  try {
    return read();
  } catch (const Json::parse_error& error) {
    throw InputError(fmt::format("it is neither a zip archive nor complete JSON (see byte {})", error.byte));
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw InputError("it is not a whole result of hullfit: " + excerpt(cause.substr(cause.find(']') + 2), 100));
  }
}

inline const Json& member(const Json& object, const std::string& key) {
  static const Json kNull;
  return object.contains(key) ? object.at(key) : kNull;
}

/// Null stands for an unbounded end.
inline Interval interval_of(const Json& ends) {
  if (ends.is_null()) return Interval::nothing();
  return {ends.at(0).is_null() ? -kInfinity : ends.at(0).get<double>(),
          ends.at(1).is_null() ? kInfinity : ends.at(1).get<double>()};
}

/// For a message.
inline std::string show(const Json& value) {
  if (value.is_array()) return fmt::format("a list of {}", value.size());
  return value.is_object() ? "an object" : excerpt(value.dump(), 200);
}

}  // namespace hullfit::result_json
