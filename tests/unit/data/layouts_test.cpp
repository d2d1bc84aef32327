#include "tests/unit/data/cases.h"

namespace hullfit {
namespace {

TEST(Layouts, SettingsAreNoTables) {
  for (const char* text :
       {"LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\nSeparator\tTab\nDate\t2020/01/31\n"
        "***End_of_Header***\t\n\t\nChannels\t1\t\nSamples\t2\t\nY_Unit_Label\tVolts\t\nX_Dimension\tTime\t\n"
        "X0\t0.0E+0\t\nDelta_X\t2.0\t\n***End_of_Header***\t\t\nx\ty\tComment\n1\t2.5\n3\t4.5\n",
        "Gain\t2\t2\t2\nUnit\tV\tV\tV\nX0\t0\t0\t0\nStep\t1\t1\t1\n\nx\ty\tz\tw\n1\t2.5\t0\t0\n3\t4.5\t0\t0\n"}) {
    expect_usual_rows({text});
    expect_usual_rows({text}, {"$1", "$2"});
  }
  const std::string gamry =
      "EXPLAIN\nTAG\tCV\nTITLE\tLABEL\tScan\tTest &Identifier\nVINIT\tPOTEN\t5.0E-001\tF\tInitial E (V)\n"
      "RATE\tQUANT\t1.0E+002\tScan Rate (mV/s)\nOCVCURVE\tTABLE\t2\n\tPt\tT\tVf\n\t#\ts\tV vs. "
      "Ref.\n\t0\t7\t8\n\t1\t9\t8\n"
      "EOC\tQUANT\t0.1\tOpen Circuit "
      "(V)\nCURVE\tTABLE\t2\n\tPt\tT\tIm\tOver\n\t#\ts\tA\tbits\n\t0\t1\t2.5\t...\n\t1\t3\t4.5\t...\n";
  expect_usual_rows({gamry}, {"T", "Im"});
  expect_errors({{gamry.c_str(), "choose one", {"T"}},
                 {"n,a,b\np,1,2\nq,3,4\nr,5,6\n\nx,y,z\n1,2,3\n4,5,6", "has 2 tables", {"$2"}}});
}

TEST(Layouts, TheTableWithTheModelsColumnsIsTaken) {
  expect_usual_rows({"x,z\n7,8\n9,10\n\nx,y\n1,2.5\n3,4.5", "x,y\n1,2.5\n3,4.5\n\na,b\n7,8\n9,10"});
  expect_rows({{"x,z\n7,8\n\nx,y\n1,2", "7", {"x"}, {.table = 1}}});
}

TEST(Layouts, UnitsBesideSettings) {
  expect_usual_rows({"x,y,Start,Increment,\nSequence,Volt,-1e-3,2e-4\n1,2.5,\n3,4.5,"});
  expect_errors({{"x,y,z\nbad,V,1\n1,2,3\n4,5,6", "'bad'"}});
}

TEST(Layouts, RowNamesWithoutAHeading) {
  for (const char* text : {"x\ty\n1\t1\t2.5\n2\t3\t4.5", "x y\nMazda 1 2.5\nFiat 3 4.5", "x,y\n7,1,2.5\n4,3,4.5",
                           "   x    y\n0  1  2.5\n1  3  4.5"}) {
    EXPECT_EQ(read_rows(text), "1 2.5|3 4.5 doubtful_line") << text;
  }
  expect_errors({{"x,y\n1,2,5\n2,3,5", "has 3 cells"}, {"x\ty\n0.5\t1\t2\n1.5\t3\t4", "has 3 cells"}});
}

TEST(Layouts, RowNamesBeforeALastColumnOfWords) {
  expect_rows({{"x y kind\n1 1 2.5 red\n2 3 4.5 blue", "1 2.5|3 4.5 doubtful_line"},
               {"x y kind\nOslo 1 2.5 red\nRome 3 4.5 blue", "1 2.5|3 4.5 doubtful_line"},
               // Between other separators the words are remarks, as they have always been, but not silently.
               {"x\ty\tz\n1\t2.5\t0\tred\n3\t4.5\t0\tblue", "1 2.5|3 4.5 doubtful_line"},
               {"x,y\n1,2.5,red\n3,4.5,blue", "1 2.5|3 4.5 doubtful_line"},
               {"x,y\n1.5,2.5,red\n3,4.5,blue", "1.5 2.5|3 4.5"},
               {"x,y\n1,2.5,redone\n3,4.5\n5,6.5", "1 2.5|3 4.5|5 6.5"}});
}

TEST(Layouts, HeadersOfSeveralRows) {
  expect_usual_rows({",y\nx,\n1,2.5\n3,4.5", "     y\nx     \n1  2.5\n3  4.5"});
  for (const char* text : {",y,y\n,mean,std\nx,,\n1,2.5,0\n3,4.5,0", "x,y,y\n,mean,std\n1,2.5,0\n3,4.5,0",
                           "what,y,y\nhow,mean,std\nx,,\n1,2.5,0\n3,4.5,0", ",y,\nx,std,mean\n1,0,2.5\n3,0,4.5"}) {
    for (const char* name : {"y mean", "y_mean", "mean"}) expect_usual_rows({text}, {"x", name});
  }
  expect_errors({{"A,A,B,B\nx,y,x,y\n1,2,3,4", "'x' could be column 1 ('A x') or column 3 ('B x')"}});
}

TEST(Layouts, NumberedLabels) {
  expect_usual_rows({"n,x,y\n#1,1,2.5\n#2,3,4.5", "n,x,y\nblank,1,2.5\n#2,3,4.5", "x,y\n1,2.5\n#2,9\n3,4.5"});
}

TEST(Layouts, Latex) {
  expect_usual_rows({
      "x & y \\\\\n1 & 2.5 \\\\\n3 & 4.5",
      "Text with 2 numbers: 7 & 8.\n\\begin{table}\n\\begin{tabular}[t]{|r|p{2cm}|}\\toprule\n$x$ & \\textbf{y}\\\\ "
      "\\cmidrule(lr){1-2}\n% 9 & 9\\\\\n\\phantom{0}1 &\n $2{,}5$ \\\\[2pt]\\hline\n3 & $45 \\times 10^{-1}$\n"
      "\\end{tabular}\n\\caption{Run 7}\n\\end{table}",
      "\\begin{deluxetable}{cc}\n\\tablecaption{A 1}\n\\tablehead{\\colhead{x} & \\colhead{y}}\n\\startdata\n"
      "1 & 2.5\\tablenotemark{a} \\\\\n3 & 4.5\n\\enddata\n\\tablenotetext{a}{5 nights}\n\\end{deluxetable}",
  });
  expect_rows({{"x & y\\\\\n1 & $2.5 \\pm 0.1$\\\\\n2 & \\nodata\\\\", "2.5~0.1 rows_skipped", {"±y"}},
               {"\\multicolumn{2}{c}{A} & B\\\\\nx & y & y\\\\\n1 & 2 & 3\\\\", "2 3", {"A y", "B y"}}});
  expect_errors(
      {{"x & y\\\\\n\\hline\n1 & 2\\\\\n3 & 4$^2$\\\\", "t.csv:4: error: '4^2'"},
       {"x & y\\\\\n1 & $2 \\pm 1 \\times 10^3$\\\\", "is not a number", {"±y"}},
       {"\\begin{tabular}{r}\n1\\\\\n\\end{tabular}\n\\begin{tabular}{r}\n2\n\\end{tabular}", "2 tables", {"$1"}}});
}

TEST(Layouts, Ipac) {
  const std::string header = "\\fixlen = T\n\\ 2 sources\n| name | x    |  y   |\n| char | int  | real |\n";
  expect_usual_rows({header + "  M 31      1   2.5\n            3   4.5\n", "|--x--|--y--|\n   1    2.5\n   3    4.5"});
  EXPECT_EQ(
      read_rows(header + "|      | s    | V    |\n| null | null | -99  |\n  a      1      -99\n  b      3      4.5"),
      "3 4.5 rows_skipped");
}

TEST(Layouts, FixedWidth) {
  const std::string rows = "NGC 22 A   1.0 0.1  2.5 yes\nVéga       3.0 0.1  4.5\nM 1        5.0     12.5 no\n";
  expect_rows({{rows.c_str(), "1 2.5|3 4.5|5 12.5", {"$2", "$4"}}, {rows.c_str(), "0.1|0.1 rows_skipped", {"$3"}}});
  for (const char* header : {"name x dx y seen\n", "Run 7\nstar name    x  dx    y seen\n------\n"}) {
    EXPECT_EQ(read_rows(header + rows), "1 2.5|3 4.5|5 12.5") << header;
  }
}

}  // namespace
}  // namespace hullfit
