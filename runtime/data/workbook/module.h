#pragma once

#include <string_view>

// The entry point of hullfit_workbook.so. No exception or owned memory crosses it, since a stand-alone solver may have
// its own copy of the C++ library.

namespace hullfit {

struct SheetRequest {
  std::string_view workbook;
  const char* sheet = nullptr;  ///< Null for all that are visible and have cells.
  char decimal_mark = '.';
  void* receiver = nullptr;
  /// Called for each sheet, or once with an `error`.
  void (*reply)(void* receiver, std::string_view name, std::string_view text, std::string_view error) = nullptr;
};

extern "C" [[gnu::visibility("default")]] void hullfit_read_sheet(const SheetRequest* request);

}  // namespace hullfit
