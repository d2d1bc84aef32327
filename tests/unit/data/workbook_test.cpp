#include <gmock/gmock.h>

#include "tests/unit/data/reading.h"
#include "tests/unit/data/zipped.h"

namespace hullfit {
namespace {

using testing::HasSubstr;

/// A workbook whose sheet "Run 1" has the header x, y and these rows; the sheet "Run 2" has `other_rows`.
std::string xlsx(const std::string& rows, const std::string& other_rows = "") {
  const std::string header = R"(<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>y</t></is></c></row>)";
  return zipped({
      {"xl/workbook.xml", R"(<workbook><sheet name="Run 1" r:id="b"/><sheet name="Run 2" r:id="a"/></workbook>)"},
      {"xl/_rels/workbook.xml.rels", R"(<Relationships><Relationship Id="a" Target="/xl/a.xml"/>
          <Relationship Id="b" Target="b.xml"/><Relationship Id="c" Type="x/sharedStrings" Target="c.xml"/>
          </Relationships>)"},
      {"xl/a.xml", "<sheetData>" + other_rows + "</sheetData>"},
      {"xl/b.xml", "<sheetData>" + header + rows + "</sheetData>"},
      {"xl/c.xml", "<sst><si><r><t>x</t></r><rPh><t>ex</t></rPh></si></sst>"},
  });
}

std::string xlsx_with_y(const std::string& cell) { return xlsx("<row><c/><c><v>1</v></c>" + cell + "</row>"); }

std::string ods(const std::string& rows) {
  return zipped({{"content.xml", R"(<table:table table:name="A"><table:table-row>
      <table:table-cell><text:p>x</text:p></table:table-cell>
      <table:table-cell><office:annotation><text:p>a note</text:p></office:annotation><text:p>y</text:p></table:table-cell>
      </table:table-row>)" + rows + "</table:table>"}});
}

TEST(Workbook, XlsxCells) {
  const std::string tenth = xlsx_with_y("<c><f>B3/10</f><v>0.10000000000000001</v></c>");
  const Description model = plain_model({"y"});
  EXPECT_EQ(load_data(model, 0, BytesSource{"t.xlsx", tenth}, {}).variables[0].value,
            load_data(model, 0, BytesSource{"t.csv", "y\n0.1"}, {}).variables[0].value);
  EXPECT_EQ(read_rows(xlsx_with_y(R"(<c t="str"><v>2,5</v></c>)")), "1 2.5");
  EXPECT_EQ(read_rows(xlsx_with_y("<c><v>1.234</v></c>"), {"y"}, {.decimal = ","}), "1.234");
  EXPECT_THAT(read_rows(xlsx_with_y(R"(<c t="e"><v>#DIV/0!</v></c>)")), HasSubstr("t.csv:3: error: '#DIV/0!'"));
  EXPECT_THAT(read_rows(xlsx_with_y("<c><f>B3*2</f><v/></c>")), HasSubstr("NOT-CALCULATED"));
}

TEST(Workbook, SheetsAreChosenByName) {
  const std::string book = xlsx("<row><c/><c><v>1</v></c></row>", "<row><c><v>7</v></c></row>");
  EXPECT_THAT(read_rows(book, {"$1"}), HasSubstr("with sheet \"Run 1\""));
  EXPECT_EQ(read_rows(book, {"x"}), "1");
  EXPECT_EQ(read_rows(book, {"x"}, {.sheet = "Run 1"}), "1");
  EXPECT_EQ(read_rows(book, {"$1"}, {.sheet = "run 2"}), "7");
  EXPECT_THAT(read_rows(book, {"x"}, {.sheet = "Run 3"}), HasSubstr("has \"Run 1\", \"Run 2\""));
}

TEST(Workbook, OdsRepeatsRowsAndCells) {
  EXPECT_EQ(read_rows(ods(R"(<table:table-row table:number-rows-repeated="2">
      <table:table-cell table:number-columns-repeated="2" office:value-type="percentage" office:value="0.125">
      <text:p>13%</text:p></table:table-cell><table:table-cell table:number-columns-repeated="16382"/></table:table-row>
      <table:table-row table:number-rows-repeated="1048573"><table:table-cell/></table:table-row>)")),
            "0.125 0.125|0.125 0.125");
  EXPECT_THAT(read_rows(ods(R"(<table:table-row><table:table-cell table:number-columns-repeated="2"
      table:formula="of:=1/0" office:value-type="float" office:value="0"><text:p>#DIV/0!</text:p></table:table-cell>
      </table:table-row>)")),
              HasSubstr("'#DIV/0!'"));
}

TEST(Workbook, DamageAndExcessAreRefused) {
  EXPECT_THAT(read_rows(xlsx("").substr(0, 200)), HasSubstr("damaged"));
  EXPECT_THAT(read_rows(xlsx("<row>")), HasSubstr("damaged"));
  EXPECT_THAT(read_rows(xlsx(R"(<row r="1"><c><v>1</v></c></row>)")), HasSubstr("out of place"));
  EXPECT_THAT(read_rows(xlsx_with_y(R"(<c t="s"><v>9</v></c>)")), HasSubstr("a text is missing"));
  EXPECT_THAT(read_rows(zipped({{"t.csv", "x"}})), HasSubstr("not an .xlsx or .ods"));
  EXPECT_THAT(read_rows(zipped({{"content.xml", "<!DOCTYPE a []><a/>"}})), HasSubstr("document type"));
  EXPECT_THAT(read_rows(ods(R"(<table:table-row table:number-rows-repeated="1000000"><table:table-cell
      table:number-columns-repeated="10000" office:value-type="float" office:value="1"/></table:table-row>)")),
              HasSubstr("limit of 512 MiB"));
}

}  // namespace
}  // namespace hullfit
