#pragma once

#include <cstddef>

namespace hullfit {

inline constexpr std::size_t kMaxTableBytes = std::size_t{2} << 30;
inline constexpr std::size_t kMaxTableLineBytes = std::size_t{1} << 20;
inline constexpr std::size_t kMaxTableColumns = 16'384;
inline constexpr std::size_t kMaxTablesInFile = 100'000;
/// Of all the parts of a workbook, once unpacked.
inline constexpr std::size_t kMaxWorkbookBytes = std::size_t{512} << 20;

}  // namespace hullfit
