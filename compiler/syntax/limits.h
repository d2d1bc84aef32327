#pragma once

#include <cstddef>

// Limits on a model, far above real use. They keep any input from exhausting the stack, the memory or the user.
// docs/language.md lists them.

namespace hullfit::limits {

inline constexpr std::size_t kModelBytes = std::size_t{32} << 20;
inline constexpr std::size_t kLineBytes = std::size_t{1} << 20;
inline constexpr std::size_t kTokens = 300'000;
/// Of a name or a number.
inline constexpr std::size_t kWordBytes = 1000;
/// Of brackets, powers and `if`s in one formula, and of functions calling functions.
inline constexpr std::size_t kNesting = 256;
/// Terms in all formulas together, with every call inlined.
inline constexpr std::size_t kInlinedTerms = 500'000;
inline constexpr std::size_t kImportDepth = 32;
inline constexpr std::size_t kImportedFiles = 256;
inline constexpr std::size_t kImportedBytes = std::size_t{4} << 20;
inline constexpr std::size_t kParameters = 64;
inline constexpr std::size_t kArguments = 256;
inline constexpr std::size_t kReportedErrors = 20;

}  // namespace hullfit::limits
