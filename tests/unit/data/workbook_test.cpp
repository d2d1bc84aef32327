#include <gmock/gmock.h>

#include "runtime/zip/zip.h"
#include "tests/unit/data/reading.h"

namespace hullfit {
namespace {

using testing::HasSubstr;

/// A workbook whose sheet "Run 1" has the header x, y and these rows; the sheet "Run 2" has `other_rows`.
std::string xlsx(const std::string& rows, const std::string& other_rows = "", const std::string& settings = "") {
  const std::string header = R"(<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>y</t></is></c></row>)";
  return pack_zip({
      {"xl/workbook.xml",
       "<workbook>" + settings + R"(<sheet name="Run 1" r:id="b"/><sheet name="Run 2" r:id="a"/></workbook>)"},
      {"xl/_rels/workbook.xml.rels", R"(<Relationships><Relationship Id="a" Target="/xl/a.xml"/>
          <Relationship Id="b" Target="./b.xml"/><Relationship Id="c" Type="x/sharedStrings" Target="../xl/c.xml"/>
          <Relationship Id="d" Type="x/styles" Target="d.xml"/>
          </Relationships>)"},
      {"xl/a.xml", "<sheetData>" + other_rows + "</sheetData>"},
      {"xl/b.xml", "<sheetData>" + header + rows + "</sheetData>"},
      {"xl/d.xml", R"(<styleSheet><numFmt numFmtId="164" formatCode="d/m/yy\ h:mm"/>
          <numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
          <cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="21"/><xf numFmtId="165"/></cellXfs></styleSheet>)"},
      {"xl/c.xml", "<sst><si><r><t>x</t></r><rPh><t>ex</t></rPh></si></sst>"},
  });
}

std::string row_with_y(const std::string& cell) { return "<row><c/><c><v>1</v></c>" + cell + "</row>"; }
std::string xlsx_with_y(const std::string& cell) { return xlsx(row_with_y(cell)); }

/// The text of the column y on the first row.
std::string text_of_y(const std::string& book) {
  Description model = plain_model({"x"});
  model.data[0].label = 1;
  model.columns.push_back({.name = "y"});
  return load_data(model, 0, BytesSource{"t", book}, {}).labels.at(0);
}

std::string ods(const std::string& rows) {
  return pack_zip({{"content.xml", R"(<table:table table:name="A"><table:table-row>
      <table:table-cell><text:p>x</text:p></table:table-cell>
      <table:table-cell><office:annotation><text:p>a note</text:p></office:annotation><text:p>y</text:p></table:table-cell>
      </table:table-row>)" + rows + "</table:table>"}});
}

std::string ods_with_y(const std::string& cell) {
  return ods(R"(<table:table-row><table:table-cell office:value-type="float" office:value="1"/>)" + cell +
             "</table:table-row>");
}

TEST(Workbook, ZerosThatAwaitCalculationAreRefused) {
  const std::string zero = row_with_y("<c><f>2*B3</f><v>0</v></c>");
  const std::string request = R"(<calcPr fullCalcOnLoad="1"/>)";
  EXPECT_THAT(read_rows(xlsx(zero + zero, "", request)), HasSubstr("t.csv:3: error: '#FORMULA-NOT-CALCULATED!'"));
  EXPECT_EQ(read_rows(xlsx(zero + zero, "", request), {"x"}), "1|1");
  EXPECT_EQ(read_rows(xlsx(zero + zero)), "1 0|1 0");
  EXPECT_EQ(read_rows(xlsx(zero + row_with_y("<c><f>2*B4</f><v>2</v></c>"), "", request)), "1 0|1 2");
  EXPECT_THAT(read_rows(ods_with_y(R"(<table:table-cell table:formula="of:=2"/>)")), HasSubstr("without its result"));
}

TEST(Workbook, TruthValuesAndEscapes) {
  EXPECT_EQ(text_of_y(xlsx_with_y(R"(<c t="b"><v>false</v></c>)")), "FALSE");
  EXPECT_EQ(text_of_y(xlsx_with_y(R"(<c t="b"><v>true</v></c>)")), "TRUE");
  EXPECT_EQ(text_of_y(xlsx_with_y(R"(<c t="str"><v>a_x0020_b_x005F_x000D_ _x00zz_</v></c>)")), "a b_x000D_ _x00zz_");
  EXPECT_EQ(read_rows(xlsx_with_y(R"(<c t="inlineStr"><is><t>2.5_x000D_</t></is></c>)")), "1 2.5");
}

TEST(Workbook, OnlyAHashAndASpaceHideARowOfNumbers) {
  std::string rows;
  for (const std::string label : {"a", "#2", "@b", "% c", "# d"}) {
    rows += R"(<row><c t="str"><v>)" + label + "</v></c><c><v>1</v></c><c><v>2</v></c></row>";
  }
  EXPECT_EQ(read_rows(xlsx(rows), {"y"}), "2|2|2|2");
}

TEST(Workbook, DatesCountFrom1900AndLabelAsText) {
  const std::string system = R"(<workbookPr date1904="true"/>)";
  const auto styled = [&](int style, const char* value, const std::string& settings) {
    return xlsx(row_with_y(fmt::format(R"(<c s="{}"><v>{}</v></c>)", style, value)), "", settings);
  };
  EXPECT_EQ(read_rows(styled(1, "44682", "")), "1 44682");
  EXPECT_EQ(read_rows(styled(1, "43220", system)), "1 44682");
  EXPECT_EQ(read_rows(styled(2, "43220.1234567", system)), "1 44682.1234567");
  EXPECT_EQ(read_rows(styled(3, "0.25", system)), "1 0.25");
  EXPECT_EQ(read_rows(styled(4, "43220", system)), "1 43220");
  EXPECT_EQ(text_of_y(styled(2, "43220.416666666664", system)), "2022-05-01 10:00:00");
  EXPECT_EQ(
      read_rows(ods_with_y(R"(<table:table-cell office:value-type="date" office:date-value="2022-05-01T06:00:00"/>)")),
      "1 44682.25");
  EXPECT_EQ(read_rows(ods_with_y(R"(<table:table-cell office:value-type="time" office:time-value="PT36H0M08.64S">
      <text:p>12:00</text:p></table:table-cell>)")),
            "1 1.5001");
}

TEST(Workbook, OdsDrawingsAndHiddenSheetsArePassedOver) {
  EXPECT_EQ(read_rows(ods_with_y(R"(<table:table-cell><draw:g><draw:rect><text:p>7</text:p></draw:rect></draw:g>
      <text:p>250</text:p></table:table-cell>)")),
            "1 250");
  const auto sheet = [](const char* name, int value) {
    return fmt::format(R"(<table name="{0}" style-name="{0}"><table-row><table-cell value-type="float" value="{1}"/>
        </table-row></table>)",
                       name, value);
  };
  const std::string book =
      pack_zip({{"content.xml", R"(<a><style name="old"><table-properties display="false"/></style>)" +
                                    sheet("old", 1) + sheet("new", 2) + "</a>"}});
  EXPECT_EQ(read_rows(book, {"$1"}), "2");
  EXPECT_EQ(read_rows(book, {"$1"}, {.sheet = "old"}), "1");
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
  EXPECT_EQ(read_rows(xlsx(row_with_y("<c><v>2</v></c>"), R"(<row><c t="s"><v>0</v></c></row>)")), "1 2");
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
  EXPECT_THAT(read_rows(pack_zip({{"t.csv", "x"}})), HasSubstr("not an .xlsx or .ods"));
  EXPECT_THAT(read_rows(pack_zip({{"content.xml", "<!DOCTYPE a []><a/>"}})), HasSubstr("document type"));
  EXPECT_THAT(read_rows(ods(R"(<table:table-row table:number-rows-repeated="1000000"><table:table-cell
      table:number-columns-repeated="10000" office:value-type="float" office:value="1"/></table:table-row>)")),
              HasSubstr("limit of 512 MiB"));
}

}  // namespace
}  // namespace hullfit
