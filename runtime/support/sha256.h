#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace hullfit {

using Digest = std::array<std::uint8_t, 32>;

/// The SHA-256 of the parts, joined.
Digest digest_of(std::initializer_list<std::string_view> parts);

/// The same as 64 lower-case hexadecimal digits.
std::string sha256(std::string_view bytes);

}  // namespace hullfit
