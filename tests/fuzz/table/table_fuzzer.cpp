// The last byte of the input chooses the columns, the options and the container; the rest is the table.

#include <algorithm>
#include <cstdlib>

#include "runtime/data/load.h"
#include "runtime/data/survey.h"
#include "runtime/support/unicode.h"
#include "runtime/zip/zip.h"
#include "tests/unit/data/plain_model.h"

namespace hullfit {
namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

void require_printable(const std::string& text) {
  require(!find_invalid_utf8(text) &&
          std::ranges::none_of(text, [](char c) { return c >= 0 && c < ' ' && c != '\n'; }));
}

Description model_for(unsigned choice) {
  const std::vector<std::vector<std::string>> columns{{"$1"}, {"$2"}, {"x", "y"}, {"±y"}, {"$3", "é"}, {"y"}};
  const std::vector<TableOptions> options{{},
                                          {},
                                          {.table = 2, .dates = "mdy"},
                                          {.skip = 1, .decimal = ","},
                                          {.separator = " "},
                                          {.separator = ",", .encoding = "cp932"}};
  Description model = plain_model(columns[choice % columns.size()], options[choice / columns.size() % options.size()]);
  if (choice % 5 == 0) {
    model.data[0].label = static_cast<int>(model.columns.size());
    model.columns.push_back({.position = 1});
  }
  return model;
}

/// Mutations would never get past an archive's checksums, so XML is packed here.
DataSource source_for(const std::string& bytes, unsigned choice) {
  if (bytes.starts_with("<table")) return BytesSource{"t.ods", pack_zip({{"content.xml", bytes}})};
  if (bytes.starts_with("<row")) {
    return BytesSource{
        "t.xlsx",
        pack_zip({{"xl/workbook.xml",
                   R"(<a><workbookPr date1904="1"/><sheet name="a" id="a"/><calcPr fullCalcOnLoad="1"/></a>)"},
                  {"xl/_rels/workbook.xml.rels",
                   R"(<a><Relationship Id="a" Target="a"/><Relationship Type="/styles" Target="a"/></a>)"},
                  {"xl/a", "<a>" + bytes + "</a>"}})};
  }
  if (choice < 250) return BytesSource{"t.csv", bytes};
  return ColumnsSource{{{"x", std::vector{1.234, 2.0}}, {"y", std::vector<std::string>{bytes, "1"}}}};
}

void check_invariants(const DataSet& data) {
  require(data.size() > 0 && data.lines.size() == data.size() && std::ranges::is_sorted(data.lines));
  for (const Measurements& variable : data.variables) {
    require(variable.value.size() == data.size());
    for (const Interval& value : variable.value) require(!value.is_empty() && std::isfinite(value.magnitude()));
    for (const Interval& arm : variable.below) require(arm.lo >= 0 && std::isfinite(arm.hi));
  }
  for (const std::string& label : data.labels) require_printable(label);
  for (const Warning& warning : data.warnings) require_printable(warning.message);
}

void read(const std::string& bytes, unsigned choice) {
  try {
    const DataSource source = source_for(bytes, choice);
    if (choice % 16 == 1) survey_table(source);
    const DescribedData described = load_and_describe_data(model_for(choice), 0, source, {});
    require_printable(described.description);
    check_invariants(described.data);
  } catch (const InputError& error) {
    require_printable(error.what());
  }
}

}  // namespace
}  // namespace hullfit

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size > 0) hullfit::read({data, data + size - 1}, data[size - 1]);
  return 0;
}
