#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "runtime/data/workbook/sheets.h"

namespace hullfit {

/// In .xlsx a date is a number whose style shows it as one. This reads the styles, and spells such numbers out.
class DateStyles : public XmlHandler {
 public:
  enum class Kind : std::uint8_t { Number, Date, Time };

  explicit DateStyles(bool counts_from_1904) : counts_from_1904_(counts_from_1904) {}

  void open(std::string_view element, const Attributes& attributes) override;
  void close(std::string_view element) override;

  /// ISO 8601 for a date or time in whole milliseconds. Any other stays a number, with dates counted from 1900.
  std::string cell(std::string_view stored, std::size_t style, const SheetWriter& writer) const;

 private:
  bool counts_from_1904_;
  bool is_in_cell_styles_ = false;
  std::map<std::size_t, Kind> formats_;
  std::vector<Kind> styles_;
};

}  // namespace hullfit
