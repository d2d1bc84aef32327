#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include "runtime/model/compiled_model.h"

// Readers of the values that options take. Each throws `InputError`, saying what it expected.

namespace hullfit {

/// "1%" or "0.01"; above 0 and below 1.
double parse_tolerance(const std::string& text);
/// "90", "90s", "1.5m" or "2h".
double parse_seconds(const std::string& text);
/// "1000000", "512M", "512MB" or "2GiB"; every prefix is a power of 1024.
std::size_t parse_size(const std::string& text);
double parse_positive(const std::string& text);
double parse_number(const std::string& text);
/// "LO:HI"
Interval parse_range(const std::string& text);
/// "3" or "10%".
RowCount parse_row_count(const std::string& text);
std::uint64_t parse_whole_number(const std::string& text, std::uint64_t least, std::uint64_t most);
int parse_thread_count(const std::string& text);
/// "NAME=VALUE"
std::pair<std::string, std::string> parse_assignment(const std::string& text);
/// Refuses a width that this CPU lacks.
VectorWidth parse_vector_width(const std::string& text);

}  // namespace hullfit
