#include <gmock/gmock.h>

#include <filesystem>
#include <random>

#include "runtime/data/survey.h"
#include "runtime/data/table_limits.h"
#include "runtime/support/output_file.h"
#include "runtime/support/sha256.h"
#include "runtime/support/text.h"
#include "tests/unit/data/cases.h"
#include "tests/unit/support/scratch_folder.h"

namespace hullfit {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  for (std::size_t i = 0; i < count; ++i) result += text;
  return result;
}

TEST(Table, EncodingsAndLineEnds) {
  const std::string text = "x,y\r\n1,2.5\r\n3,4.5";
  std::string wide;
  for (const char c : text) wide += {c, '\0'};
  expect_usual_rows({text, "\xEF\xBB\xBF" + text, "\xFF\xFE" + wide, wide,
                     "\xFE\xFF\0"s + wide.substr(0, wide.size() - 1), "x,y\r1,2.5\r3,4.5\r",
                     "x,y\n\0001,2.5\0\n3,4.5\n\0\0"s, "# 20 \xB0\x43\n" + text + "\n\x1A"});
  expect_usual_rows({"x,Lä\n1,2.5\n3,4.5", "x,La\u0308\n1,2.5\n3,4.5", "x,L\xE4\n1,2.5\n3,4.5"}, {"x", "Lä"});
  expect_usual_rows({"x;\xF2\xEE\xEA\n1;2,5\n3;4,5"}, {"x", "ток"});
}

TEST(Table, Separators) {
  expect_usual_rows({
      "x;y\n1;2.5\n3;4.5",
      "x\ty\n1\t2.5\n3\t4.5",
      "  x   y\n  1 2.5\n  3\t 4.5",
      "x , y\n 1 , 2.5 \n3,  4.5",
      "x;y;\n1;2.5;\n3;4.5;\n;;\n;;",
      "x,y\n1,2.5,\n3,4.5,",
      "sep=:\nx:y\n1:2.5\n3:4.5",
      "x\ty\n1\t\t2.5\n3\t\t\t4.5",
      "x\ty\n\t1\t2.5\n\t3\t4.5",
      "x\tgap\ty\n1\t\t2.5\n3\t\t4.5",
      "```\n| x | y |\n|---|---|\n| 1 | 2.5 |\n| 3 | 4.5 |\n```",
      "name\tx\ty\nRun 1\t1\t2.5\nRun 2\t3\t4.5",
      "name    x  y\nLab A   1  2.5\nB       3  4.5",
      "time  x  y\n2020-01-01 10:00  1  2.5\n2020-01-01 10:05  3  4.5",
      "x,y,note\n1,2.5,a;b\n3,4.5,c;d",
      ",,\n,x,y\n,1,2.5\n,3,4.5",
  });
  expect_rows({{"1:2\n3:4", "2|4", {"$2"}, {.separator = ":"}},
               {"1\t\t2\n3\t\t4", "2|4", {"$2"}},
               {"1\t\t2\n3\t\t4", "2|4 doubtful_name", {"$3"}}});
  expect_errors({{"x,y\n1,2", "cannot be the separator", {"x"}, {.separator = "::"}}});
}

TEST(Table, Quotes) {
  expect_usual_rows({
      "\"x\",\"y\"\n\"1\",\"2.5\"\n\"3\", \" 4.5 \"",
      "n,x,y\n\"a, \"\"b\"\"\",1,2.5\n\"two\nlines\",3,4.5",
      "x,y,n\n1,2.5,\"\n3,4.5,\"\n",
      "x,y,n\n1,2.5,\"open\n3,4.5,5\"\n",
      "n x y\n\"a b\" 1 2.5\nc 3 4.5",
      "\"x\" \"y\"\n\"1\" 1 2.5\n\"2\" 3 4.5",
  });
}

TEST(Table, TitlesCommentsAndFooters) {
  const std::string table = "x,y\n1,2.5\n3,4.5\n";
  for (const char* marker : {"#", "%", "//", "!", ";", "@", "* ", "' ", "REM ", "-- ", "  #"}) {
    expect_usual_rows({marker + "note 7, 8\nx,y\n1,2.5\n"s + marker + "was 9,9\n3,4.5"});
  }
  for (const char* title : {"Run 7, 3 May\n\n", "Device,XY\nRate,100\nGain,2\nRange,5\n", "T = 300 K\nB = 2 T\nN = 2\n",
                            "Room,23.8 °C,,\n,,,\n", "2020-05-01\n", "/* made by\nsomeone */\n", "[Data]\n"}) {
    expect_usual_rows({title + table});
  }
  for (const char* footer : {"END", "\nExported on 3 May 2020", "End of data", ">>>End<<<", "Points: 2"}) {
    expect_usual_rows({table + footer});
  }
  expect_usual_rows({"x y\n1 2.5\n3 4.5\n2 rows", "x y z\n1 2.5 0\n3 4.5 0\n\n2 data points read\n"});
  expect_rows({{"x y\n1 2.5\n3 4.5\n2 rows", "1|3", {"x"}}, {"x n\n1 volts\n3 amps\n2 samples", "1|3|2", {"x"}}});
  expect_errors({{"x y\n1 2.5\n2 rows\n3 4.5", "'rows' in column 2"}});
  expect_usual_rows({"x;y\n; remark\n1;2,5\n\f\n3;4,5", "x,y\n1,2.5,,mean,3\n3,4.5",
                     "x,y\n\n1,2.5 # redone\n   \n,\n\n3,4.5\n\n", "x y\n---- ----\n1 2.5 # redone\n3 4.5 a remark",
                     repeated("Setting 4 is 5\n", 1000) + table});
  expect_usual_rows({"Run 7 of May\n1 2.5\n3 4.5\nEnd of data", "MIN=0\t0\nDEF=t\tU\n1\t2,5\n3\t4,5"}, {"$1", "$2"});
  expect_rows({{"x,y\n1,2.5\n3,4.5\nTotal,7", "2.5|4.5 doubtful_line", {"y"}},
               {"n,y\na,2.5\nb,4.5\nMean,3.5\nMax,4.5", "2.5|4.5 doubtful_line", {"y"}},
               {"2\n1 2.5\n3 4.5", "1|3 doubtful_line", {"$1"}},
               {"x y\n1 2.5\nRun 2\n3 4.5", "2.5|2|4.5 doubtful_line", {"y"}},
               {"9,9\nx,y\n1,2", "1 2", {"x", "y"}, {.skip = 1}}});
}

TEST(Table, NoLineThatCouldBeARowIsPassedOverSilently) {
  expect_rows({{"n,y\n**a**,1\nb,2", "1|2", {"y"}},
               {"n,y\n#a,1\nb,2", "2 doubtful_line", {"y"}},
               {"n,y\na,1\n@b,2", "1 doubtful_line", {"y"}},
               {"n,y\na,1\n# b,2", "1", {"y"}},
               {"y\n1\n*****\n2", "1|2 doubtful_line", {"y"}},
               {"x,y\n1,2\n\nabc,7", "1 2 doubtful_line"},
               {"Sample,A\nTemp,300\n\n1,2", "2 doubtful_line", {"$2"}},
               {"abc,2\n5,6", "6 doubtful_line", {"$2"}},
               {"x,y\nleft,right\n1,2", "1 2 doubtful_line"}});
}

/// Padding at the end of each line changes nothing, but keeps the reader from its shortcut over plain rows.
TEST(Table, TheShortcutOverPlainRowsChangesNothing) {
  const std::vector<std::string> oddities{"",    "e5",  "-", "1e",  "1-2", "1.", "+-1",
                                          "1,5", "NaN", "x", "1\n", "1 2", "#1"};
  std::mt19937_64 random(4);
  for (int trial = 0; trial < 3000; ++trial) {
    const char separator = ",; \t"[trial % 4];
    std::string plain = fmt::format("x{0}y\n1.5{0}2.5\n", separator);
    for (int cell = 0; cell < 12; ++cell) {
      plain += random() % 8 == 0 ? oddities[random() % oddities.size()] : fmt::format("-{}.5e-1", random() % 100);
      plain += cell % 2 == 0 ? separator : '\n';
    }
    std::string padded;
    for (const char c : plain) padded += c == '\n' ? (separator == '\t' ? " \n" : "\t\n") : std::string(1, c);
    const TableOptions options{.separator = std::string(1, separator)};
    ASSERT_EQ(read_rows(plain, {"y"}, options), read_rows(padded, {"y"}, options)) << plain;
  }
}

TEST(Table, Headers) {
  expect_usual_rows({
      "# x,y\n1,2.5\n3,4.5",
      "# x y\n#\n1,2.5\n3,4.5",
      "#x,y\n1 2.5\n3 4.5",
      "#\tx\ty\n1\t2.5\n3\t4.5",
      "Data:  x  y\n1 2.5\n3 4.5",
      " X , Y \n1,2.5\n3,4.5",
      "x,y\ns,mV\n1,2.5\n3,4.5",
      "x;y\n[s];[1]\n\n1;2,5\n3;4,5",
      "(s),(V)\nx,y\n1,2.5\n3,4.5",
      "Sample A,\nx,y\n1,2.5\n3,4.5",
      "x,y\ns,1\n1,2.5\n3,4.5",
      "x,y,note\n1,2.5\n3,4.5",
      "#L x  y\n1 2.5\n3 4.5",
      "x\ty\ns\tV\n\tsample a\n1\t2.5\n3\t4.5",
      "x,y\n-,-\n1,2.5\n3,4.5",
      "Long Name\tx\ty\nUnits\ts\tV\nComments\t\tsample a\n\t1\t2.5\n\t3\t4.5",
  });
  expect_usual_rows({"1,2.5\n3,4.5", ",220.0\n1,2.5\n3,4.5", "t,U\ns,V\n1,2.5\n3,4.5"}, {"$1", "$2"});
  expect_usual_rows({"t (s) U (V)\n1 2.5\n3 4.5", "t,U\n(s),(V)\n1,2.5\n3,4.5"}, {"t (s)", "U (V)"});
  expect_usual_rows({"T Days,y\n1,2.5\n3,4.5"}, {"T_days", "y"});
  expect_usual_rows({"nm,300\n1,2.5\n3,4.5", "n,nm,300\na,1,2.5\nb,3,4.5"}, {"nm", "300"});
  expect_rows({{"t,T\n1,2", "2 1", {"T", "t"}}, {"% RH,Na\n1,2", "1 2", {"% RH", "Na"}}});
  expect_errors({{"y,y\n1,2", "write $1 or $2", {"y"}},
                 {"ab,AB\n1,2", "could be", {"Ab"}},
                 {"time,volts\n1,2", "its columns are 'time', 'volts'", {"current"}},
                 {"t [s],y\n1,2", "did you mean `t [s]`", {"t"}},
                 {"# y versus x\n1 2 3", "no column 'x'"},
                 {"x y (V)\n1 2 3", "line 1 does not have one name for each"},
                 {"1,2.5", "there is no column $3", {"$3"}}});
}

TEST(Table, SeveralTables) {
  for (const char* text : {"x,y\n1,2\n\nx,y\n3,4", "x,y\n1,2\nx,y\n3,4", "1 2\n\n\n3 4", "# run 1\n1 2\n# run 2\n3 4",
                           "Run 1\n1;2\n\nRun 2\n3;4", "a,b,c\n1,2,3\n\nx,y\n3,4", "n,y\na,2\nn,y\nb,4",
                           "MIN=0\t0\nt\tU\n1\t2\nMIN=0\t0\nt\tU\n3\t4"}) {
    EXPECT_THAT(read_rows(text, {"$2"}), HasSubstr("has 2 tables")) << text;
    EXPECT_EQ(read_rows(text, {"$2"}, {.table = 1}), "2") << text;
    EXPECT_EQ(read_rows(text, {"$2"}, {.table = 2}), "4") << text;
    EXPECT_THAT(read_rows(text, {"$2"}, {.table = 3}), HasSubstr("there is no table 3")) << text;
  }
}

TEST(Table, NumberSpellings) {
  for (const char* cell :
       {"-1500", "−1500", "－１５００", "-1.5D+03", "-.15e+004", "-1 500", "-1'500.0", "\u00A0-1\u202F500"}) {
    EXPECT_EQ(read_rows("x;y\n+1.;"s + cell), "1 -1500") << cell;
  }
  expect_rows(
      {{"y\n0.1234-100", "1.234e-101", {"y"}},
       {"y\n667+-25\n2.6+/-0.4\n1.2 ± 0.1\n(1.2±0.1)e3\n-20 ± 5%", "667~25|2.6~0.4|1.2~0.1|1200~100|-20~1", {"±y"}},
       {"x;y\n1;6.67430(15)\n2;6.674 30(15)e-11\n3;12.3(1.5)\n4;120(15)\n5;1.2(34)",
        "6.6743~0.00015|6.6743e-11~1.5e-15|12.3~1.5|120~15|1.2~3.4",
        {"±y"}},
       {"x y z\n1 1.2 ± 0.1 5\n2 1.3 +- 0.2 6", "1.2~0.1 5|1.3~0.2 6", {"±y", "z"}},
       {"x;y\n1;1,2±0,1", "1.2~0.1", {"±y"}}});
  expect_errors({{"x,y\n1,2+-1", "+- given"}, {"y\n2+-1\n3", "t.csv:3:1: error: '3'", {"±y"}}});
}

TEST(Table, DecimalMarksAreDecidedByColumn) {
  expect_usual_rows({"x;y\n1;2,5\n3;4,5", "x\ty\n1\t2,5\n3\t4,5", "x y\n1 2,5\n3 4,5", "x,y\n1,\"2,5\"\n3,\"4,5\"",
                     "x;y\n1,0;2,500\n3,0;4,500", "x;y\n1.0;2,5\n3.0;4,5"});
  expect_rows({{"y\n1,5\n2\n2,25", "1.5|2|2.25", {"y"}},
               {"n y\na 1,5\nb 2,5", "1.5|2.5", {"y"}},
               {"x;y\n1;1,234\n2;0,987", "1.234|0.987", {"y"}},
               {"x;y\n1;1.234,5\n2;2.000", "1234.5|2000", {"y"}},
               {"x,y\n1,\"1,234.5\"\n2,\"2,000\"", "1234.5|2000", {"y"}},
               {"x,y\n1,\"1,234\"\n2,999.5", "1234|999.5 thousands_assumed", {"y"}},
               {"x\ty\n1\t1 234,5\n2\t12,5", "1234.5|12.5", {"y"}},
               {"x;y\n1;1.234\n2;1.234.567", "1234|1234567", {"y"}},
               {"x;y\n1;1,234", "1.234", {"y"}, {.decimal = ","}},
               {"x;y\n1;1,234", "1234", {"y"}, {.decimal = "."}},
               {"1,5\n2,7", "5|7", {"$2"}},
               {"1,5\n2,7", "1.5|2.7", {"$1"}, {.decimal = ","}}});
  expect_errors({{"x;y\n1;1,234\n2;2,345", "with decimal"},
                 {"x;y\n0,5;1.234\n1,5;2.345", "thousands separator"},
                 {"x;y\n1;1.5\n2;2,5\n3;3.5", "t.csv:3:3: error: '2,5'"},

                 {"1,5\n2,7", "decimal commas", {"$1"}},
                 {"x,y\n1,5,2,5", "has 4 cells"},
                 {"x;y\n1;2\nlast;1,234", "with decimal", {"y"}},
                 {"x,y,note\n1,2,5,fine", "has 4 cells"},
                 {"x;y\n1;998\n2;1.002", "thousands separator"},
                 {"x,y\n1,5,2,5", "has 4 cells", {"$1", "$2"}},
                 {"x,y\n1,2.5\n2,1,234.5\n3,4.5", "t.csv:3: error: the row '2,1,234.5' has 3 cells"}});
}

TEST(Table, MissingCellsLeaveTheirRowOut) {
  for (const std::string cell : {"", " ", "NaN", "-nan", "N/A", "#N/A", "NA", "--", "null", "\"\""}) {
    for (const std::string& text : {"x,y\n1,2.5\n2," + cell + "\n3,4.5", "x,y\n2," + cell + "\n1,2.5\n3,4.5",
                                    "x\ty\n1\t2.5\n3\t4.5\n" + cell + "\t2", "x,y\n" + cell + ",2\n1,2.5\n3,4.5"}) {
      EXPECT_EQ(read_rows(text), "1 2.5|3 4.5 rows_skipped") << text;
    }
    for (const std::string& text :
         {"n,y\na," + cell + "\nb,1\nc,2", "n,y\na,1\nb," + cell + "\nc,2", "n,y\na,1\nb,2\nc," + cell}) {
      EXPECT_EQ(read_rows(text, {"y"}), "1|2 rows_skipped") << text;
    }
  }
  expect_rows({{"x y z\n1 2 3\n4 6\n7 8 9", "1 2|7 8 rows_skipped"},
               {"x  y  z\n1  2  3\n4     6\n7  8  9", "1 3|4 6|7 9", {"x", "z"}},
               {"x,y,z\n1,2.5,?\n3,4.5,#DIV/0!, and more", "1 2.5|3 4.5"}});
  const DataSet data = load_data(plain_model({"y"}), 0, BytesSource{"t.csv", "x,y\n\n1,\n2,5\n3,NaN"}, {});
  EXPECT_THAT(data.row_numbers, testing::ElementsAre(2));
  EXPECT_THAT(data.lines, testing::ElementsAre(4));
  EXPECT_THAT(data.warnings.at(0).message, testing::AllOf(HasSubstr("2 of the 3 rows"), HasSubstr("lines 3, 5")));
}

TEST(Table, BadCellsAreErrorsWhereverTheyStand) {
  for (const std::string cell : {"2.O", "abc", "<0.5", "inf", "1e999", "#DIV/0!", "5 V", "1.2.3", "10²"}) {
    for (const auto& [before, after] : {std::pair("", ""), {"7,", ""}, {"", ",7"}, {"name,", ""}}) {
      for (int bad = 0; bad < 3; ++bad) {
        std::string text = fmt::format("{}y{}\n", *before != 0 ? "x," : "", *after != 0 ? ",z" : "");
        for (int row = 0; row < 3; ++row) text += before + (row == bad ? cell : "1.5") + after + '\n';
        EXPECT_THAT(read_rows(text, {"y"}),
                    testing::AllOf(HasSubstr(fmt::format("t.csv:{}:", bad + 2)), HasSubstr(cell + "'")))
            << text;
      }
    }
  }
  expect_errors({{"x,y\n1,é\x1b[2J", "t.csv:2:3: error: 'é\\x1b[2J' in column 2 ('y') is not a number"},
                 {"x,y\n1,2\n3;4\n5,6", "'3;4'"},
                 {"x,y\nlow,high", "'low'"},
                 {"x,y\nERR,ERR\n1,2", "'ERR'"},
                 {"x,y\n1,2\nxx,xx\n3,4", "'xx'"},
                 {"x y\n1 2\nERR ERR", "'ERR'"},
                 {"x y\n1.0 2.0\n3.0-4.0\n5.0 6.0", "run together"},
                 {"n x y\nLab A 1 2\nB 3 4\nC 5 6", "has 4 cells"},
                 {"x,y\n1,\n2,", "no rows of 'd' are left"}});
}

TEST(Table, OtherFilesAreNamed) {
  expect_errors({{"", "empty"},
                 {"x,y\n", "no rows"},
                 {"x,y\n1,2", "after `skip`", {"x"}, {.skip = 5}},
                 {"\x1F\x8B\x08", "gzip"},
                 {"\xD0\xCF\x11\xE0", "Excel"},
                 {"[{\"x\": 1}]", "JSON"},
                 {"\x01\x02\x03\x04\x05\x06\x07", "not text"},
                 {"x\n1", "no sheets", {"x"}, {.sheet = "A"}}});
}

TEST(Table, Limits) {
  EXPECT_THAT(read_rows("x,y\n1," + std::string(kMaxTableLineBytes, '1')),
              HasSubstr("t.csv:2: error: this line is longer"));
  EXPECT_THAT(read_rows(repeated("1.5,", kMaxTableColumns + 1), {"$1"}), HasSubstr("limit of 16384 columns"));
  EXPECT_EQ(read_rows(repeated("1.5,", kMaxTableColumns - 1) + "2", {"$16384"}), "2");
  EXPECT_THAT(read_rows(repeated("x,y\n1,2\n", kMaxTablesInFile + 1)), HasSubstr("limit of 100000 tables"));
  const ScratchFolder folder;
  write_file(folder / "huge.csv", "");
  std::filesystem::resize_file(folder / "huge.csv", kMaxTableBytes + 1);
  EXPECT_THAT(read_rows(plain_model({"x"}), FileSource{folder / "huge.csv"}), HasSubstr("limit of 2 GiB"));
}

TEST(Source, FilesAreFoundBesideTheModel) {
  const ScratchFolder folder;
  write_file(folder / "t.csv", "y\n1");
  Description model = plain_model({"y"});
  model.data[0].place.file = folder / "m.fit";
  model.data[0].path = "t.csv";
  const DataSet data = load_data(model, 0, DeclaredSource{}, {});
  EXPECT_EQ(data.path, folder / "t.csv");
  EXPECT_EQ(data.sha256, sha256("y\n1"));
  model.data[0].path = "u.csv";
  EXPECT_THAT(read_rows(model, DeclaredSource{}), HasSubstr("m.fit:1:1: error: cannot read"));
  ASSERT_NE(std::freopen((folder / "t.csv").c_str(), "r", stdin), nullptr);
  EXPECT_EQ(read_rows(model, source_from_argument("-")), "1");
}

TEST(Source, ArraysGiveWhatTheirCsvGives) {
  std::mt19937_64 random(3);
  std::vector<double> values;
  std::string csv = "y\n";
  for (int row = 0; row < 500; ++row) {
    values.push_back(std::ldexp(static_cast<double>(random() >> (row % 60)), static_cast<int>(random() % 120) - 90));
    csv += fmt::format("{}\n", values.back());
  }
  const Description model = plain_model({"y"});
  EXPECT_EQ(load_data(model, 0, ColumnsSource{{{"y", values}}}, {}).variables[0].value,
            load_data(model, 0, BytesSource{"t.csv", csv}, {}).variables[0].value);

  const NamedColumn texts{"n", std::vector<std::string>{"# a\tb", "", "\"", "1 # 2"}};
  EXPECT_EQ(read_rows(model, ColumnsSource{{texts, {"y", std::vector{1.0, std::nan(""), 1.234, 4.0}}}}),
            "1|1.234|4 rows_skipped");
  EXPECT_EQ(read_rows(model, ColumnsSource{{{"y", std::vector<std::string>{"1,5", ""}}}}), "1.5 rows_skipped");
  EXPECT_THAT(read_rows(model, ColumnsSource{{texts, {"y", values}}}), HasSubstr("'y' has 500 values, but 'n' has 4"));
}

TEST(Survey, ListsColumnsAndRanges) {
  const TableSurvey survey = survey_table(BytesSource{"t.csv", "Title\nlab;t;V;\n;s;V;\na;1,5;2+-1;\nb;-3;;\n"});
  EXPECT_EQ(survey.rows, 2U);
  ASSERT_EQ(survey.columns.size(), 3U);
  EXPECT_EQ(survey.columns[0].is_numeric, false);
  EXPECT_EQ(survey.columns[1].name, "t");
  EXPECT_EQ(survey.columns[1].range, (Interval{-3, 1.5}));
  EXPECT_TRUE(survey.columns[2].carries_uncertainty);
}

TEST(SharedData, NistFilesReadAlikeWithAndWithoutSkip) {
  const std::filesystem::path folder = HULLFIT_SOURCE_DIR "/../shared/data/nist";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "skipped: there is no " << folder;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const FileSource file{entry.path()};
    const std::string rows = read_rows(plain_model({"$1", "$2"}, {.skip = 60}), file);
    EXPECT_THAT(rows, testing::MatchesRegex("[-+0-9.e |]+"));
    EXPECT_EQ(read_rows(plain_model({"$1", "$2"}), file), rows) << file.path;
    EXPECT_EQ(read_rows(plain_model({"y", entry.path().stem() == "Nelson" ? "x1" : "x"}), file), rows) << file.path;
  }
}

}  // namespace
}  // namespace hullfit
