#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>

#include "compiler/syntax/limits.h"
#include "runtime/support/output_file.h"
#include "tests/unit/check/helpers.h"

namespace hullfit {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::string repeated(const std::string& text, std::size_t times) {
  std::string result;
  for (std::size_t i = 0; i < times; ++i) result += text;
  return result;
}

/// Lines for i = 1, 2, ..., where {0} in the pattern is i and {1} is i - 1.
std::string numbered(const std::string& pattern, std::size_t count) {
  std::string result;
  for (std::size_t i = 1; i <= count; ++i) result += fmt::format(fmt::runtime(pattern), i, i - 1) + "\n";
  return result;
}

std::string requiring(const std::string& formula) { return "param a in [0, 1]\nrequire 0 < " + formula + "\n"; }

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(big_endian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

TEST(ModelText, ReadsTheSameInEveryEncoding) {
  const std::u16string wide = u"param é in [0, 1] unit \"µs\"\r\nrequire é > 0\r\n";
  for (const std::string& bytes : {
           "param é in [0, 1] unit \"µs\"\nrequire é > 0"s,
           "\xEF\xBB\xBFparam é in [0, 1] unit \"µs\"\r\nrequire é > 0\r\n"s,
           "param e\u0301 in [0,\u00A01] unit \"µs\"\rrequire é > 0\r"s,
           "param \xE9 in [0, 1] unit \"\xB5s\"\r\nrequire \xE9 > 0"s,
           utf16(u"\uFEFF" + wide, false),
           utf16(u"\uFEFF" + wide, true),
           utf16(wide, false),
       }) {
    const Description model = check_text(bytes);
    EXPECT_EQ(model.parameters.at(0).name, "é");
    EXPECT_EQ(model.parameters.at(0).unit, "µs");
    EXPECT_EQ(model.requirements.at(0).place.text(), "m.fit:2:9");
  }
}

TEST(ModelText, KeepsTheBytesOfAUtf8File) {
  const ScratchFolder folder;
  const std::string bytes = "\xEF\xBB\xBFparam a in [0, 1]\r\nrequire a > 0\r\n";
  write_file(folder / "m.fit", bytes);
  EXPECT_EQ(check_model(read_model_file(folder / "m.fit")).sources.at(0).text, bytes);
  write_file(folder / "wide.fit", utf16(u"\uFEFF# τ\r\n", false));
  EXPECT_EQ(read_model_file(folder / "wide.fit").text, "# τ\n");
}

TEST(ModelText, NamesWhatIsNotAModel) {
  const std::pair<std::string, const char*> cases[] = {
      {"SIMPLE  =                    T" + std::string(2850, ' '), "FITS"},
      {"\x0E\x10\x43\x08\x78\x06\x09\x00.FIT\x96\x85"s, "Garmin"},
      {"# Fityk script\nreset\n%_1 = Gaussian(~1, ~2, ~3)\n", "Fityk"},
      {"PK\x03\x04", "spreadsheet"},
      {"\x7F"
       "ELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"s,
       "binary"},
      {"param τ in [0, 1]\nrequire τ > \xFF", "m.fit:2:13: error: the byte 0xFF"},
      {"param a in [0, 1\0 0]\nrequire a > 0 # with one stray NUL\n"s, "m.fit:1:17: error: the byte 0x00"},
  };
  for (const auto& [bytes, name] : cases) EXPECT_THAT(error_in(bytes), HasSubstr(name));
  EXPECT_THAT(error_of([] { read_model_file("/dev/zero"); }), HasSubstr("32 MiB"));
}

TEST(Manual, OpensEachPageWithASoundModel) {
  for (const char* page : {HULLFIT_SOURCE_DIR "/docs/language.md", HULLFIT_SOURCE_DIR "/docs/stdlib.md"}) {
    const std::string text = read_model_file(page).text;
    const std::size_t start = text.find("```\n") + 4;
    EXPECT_EQ(check_text(text.substr(start, text.find("```", start) - start)).fits.size(), 1) << page;
  }
}

TEST(Diagnostics, PointAtCharactersAndKeepControlsOffTheTerminal) {
  EXPECT_EQ(error_in("param τau in [0, 1]\n\trequire τau > τua # \x1b[2J"),
            "m.fit:2:16: error: unknown name 'τua'; did you mean 'τau'?\n"
            " require τau > τua # \\x1b[2J\n"
            "               ^~~");
}

TEST(Diagnostics, StayShort) {
  EXPECT_LT(error_in(requiring(repeated("a + ", 5000) + "typo" + repeated(" + a", 5000))).size(), 600);
  EXPECT_THAT(error_in(numbered("const c{0} = unknown", 1000)),
              testing::EndsWith("stopped after 20 errors; there are more"));
}

TEST(Limits, AllowLargeModels) {
  const std::string long_sum = requiring("a" + repeated(" + 2*sin(a)", 5000));
  EXPECT_GT(check_text(long_sum).graph.size(), 5000);
  EXPECT_GT(print_ast({"m.fit", long_sum}).size(), 5000);
  EXPECT_GT(check_text(requiring("k5000") + "let k0 = a\n" + numbered("let k{0} = k{1}*k{1}", 5000)).graph.size(),
            5000);
  EXPECT_EQ(
      check_text(numbered("const c{1} = c{0} + 1", 5000) + "const c5000 = 0\n" + requiring("a^c0")).constants.size(),
      5001);
  EXPECT_EQ(error_in(requiring(repeated("(", limits::kNesting) + "a" + repeated(")", limits::kNesting))), "(no error)");
  const std::string table = repeated("1.25, 2.5\n", 100'000);
  EXPECT_EQ(check_text(requiring("a") + "data d from \"\"\"\n" + table + "\"\"\" { y = $1 }").data.at(0).inline_table,
            table);
}

TEST(Limits, RefuseModelsPastThem) {
  const std::pair<std::string, const char*> cases[] = {
      {requiring(repeated("(", 50'000) + "a" + repeated(")", 50'000)), "nested too deeply"},
      {requiring(repeated("a^", 1000) + "a"), "nested too deeply"},
      {requiring(repeated("if a < 0 then 0 else ", 1000) + "a"), "nested too deeply"},
      {requiring("f300(a)") + "fn f0(x) = x\n" + numbered("fn f{0}(x) = f{1}(x)", 300), "call each other too deeply"},
      {requiring("f60(a)") + "fn f0(x) = x\n" + numbered("fn f{0}(x) = f{1}(f{1}(x)) + 1", 60), "500000 terms"},
      {requiring(repeated("a+\n", 150'000) + "a"), "300000 names"},
      {requiring(std::string(1001, '1')), "1000 bytes"},
      {requiring("a") + std::string(limits::kLineBytes + 1, '#'), "line is longer"},
      {std::string(limits::kModelBytes + 1, '\n'), "32 MiB"},
      {numbered("param p{0} in [0, 1]", 65), "too many parameters"},
      {"fn f(" + numbered("x{0},", 256) + "y) = 1", "256 arguments"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(error_in(text), HasSubstr(cause));
}

TEST(Limits, EndEndlessImports) {
  const CheckOptions deeper{
      .read_import = [](const std::string& path) { return SourceFile{path, "import \"in/f.fit\""}; }};
  EXPECT_THAT(error_in("import \"f.fit\"", deeper), HasSubstr("deeper than the limit of 32"));
  const CheckOptions empty{.read_import = [](const std::string& path) { return SourceFile{path, ""}; }};
  EXPECT_THAT(error_in(numbered("import \"f{0}.fit\"", 257), empty), HasSubstr("limit of 256 imports"));
  const CheckOptions large{
      .read_import = [](const std::string& path) { return SourceFile{path, std::string(1 << 20, '#')}; }};
  EXPECT_THAT(error_in(numbered("import \"f{0}.fit\"", 5), large), HasSubstr("limit of 4 MiB"));
}

}  // namespace
}  // namespace hullfit
