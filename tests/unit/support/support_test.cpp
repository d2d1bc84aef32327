#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>
#include <vector>

#include "runtime/support/encoding.h"
#include "runtime/support/input_file.h"
#include "runtime/support/output_file.h"
#include "runtime/support/sha256.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"
#include "tests/unit/support/scratch_folder.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;
using testing::HasSubstr;

std::string content(const std::string& path) { return read_file(path, {1 << 20}); }

TEST(InputFile, NamesTheCauseOfAFailure) {
  const ScratchFolder folder;
  write_file(folder / "silver.csv", "12345");
  EXPECT_EQ(read_file(folder / "silver.csv", {5}), "12345");
  EXPECT_THAT(error_of([&] { read_file(folder / "silver.csv", {4}); }), HasSubstr("limit of 4 bytes"));
  EXPECT_THAT(error_of([&] { content(folder / "Silver.CSV"); }), HasSubstr("did you mean 'silver.csv'?"));
  EXPECT_THAT(error_of([&] { content(folder / "runs/a.csv"); }), HasSubstr("there is no folder"));
  EXPECT_THAT(error_of([&] { content(folder / "."); }), HasSubstr("it is a folder"));
}

TEST(InputFile, RefusesAnEndlessStream) {
  EXPECT_THAT(error_of([] { content("/dev/zero"); }), HasSubstr("limit of 1 MiB"));
  EXPECT_THAT(error_of([] { read_file("/dev/zero", {1 << 30, 1 << 18}); }), HasSubstr("line longer"));
  EXPECT_THAT(error_of([] { read_file("/dev/zero", {1 << 30}); }), HasSubstr("endless device"));
}

TEST(OutputFile, ChangesNothingUntilCommitted) {
  const ScratchFolder folder;
  write_file(folder / "out", "old");
  fs::permissions(folder / "out", fs::perms::owner_read | fs::perms::owner_write);
  check_writable(folder / "out");
  check_writable(folder / "other");
  OutputFile(folder / "out").write(std::string(200'000, 'x'));
  EXPECT_EQ(content(folder / "out"), "old");
  EXPECT_EQ(folder.entries(), 1);

  OutputFile file(folder / "out");
  file.write("a");
  file.write(std::string(200'000, 'b'));
  file.write("c");
  file.commit();
  EXPECT_EQ(content(folder / "out"), 'a' + std::string(200'000, 'b') + 'c');
  EXPECT_EQ(fs::status(folder / "out").permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(OutputFile, KeepsTheOldContentWhenAWriteFails) {
  const ScratchFolder folder;
  write_file(folder / "out", "old");
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{100, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string error = error_of([&] { write_file(folder / "out", std::string(1000, 'x')); });
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_THAT(error, HasSubstr("cannot write"));
  EXPECT_EQ(content(folder / "out"), "old");
  EXPECT_EQ(folder.entries(), 1);
}

TEST(OutputFile, ForeseesFailures) {
  const ScratchFolder folder;
  fs::create_symlink("loop", folder / "loop");
  EXPECT_THAT(error_of([&] { check_writable(folder / "missing/out"); }), HasSubstr("folder does not exist"));
  EXPECT_THAT(error_of([&] { check_writable(folder / "."); }), HasSubstr("it is a folder"));
  EXPECT_THAT(error_of([&] { check_writable(folder / "loop"); }), HasSubstr("symbolic links"));
  EXPECT_THAT(error_of([] { check_writable(""); }), HasSubstr("empty"));
  EXPECT_THAT(error_of([] { check_writable("/dev/full"); }), HasSubstr("disk is full"));
}

TEST(OutputFile, WritesThroughLinksAndPipes) {
  const ScratchFolder folder;
  fs::create_symlink("target", folder / "link");
  write_file(folder / "link", "linked");
  EXPECT_TRUE(fs::is_symlink(folder / "link"));
  EXPECT_EQ(content(folder / "target"), "linked");

  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  check_writable(folder / "pipe");
  const Descriptor reader(open((folder / "pipe").c_str(), O_RDONLY | O_NONBLOCK));
  write_file(folder / "pipe", "piped");
  std::string received(5, ' ');
  EXPECT_EQ(read(reader.number(), received.data(), received.size()), 5);
  EXPECT_EQ(received, "piped");
}

TEST(OutputFile, JoinsARedirectedStandardOutput) {
  testing::internal::CaptureStdout();
  std::fputs("a", stdout);
  write_file("/dev/stdout", "b");
  write_file("-", "c");
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "abc");
}

TEST(Sha256, MatchesTheStandardsExample) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(Text, SuggestsOnlyCloseNames) {
  const std::vector<std::string> names{"A", "tau", "sigma", "Température"};
  EXPECT_EQ(closest_name("tua", names), "tau");
  EXPECT_EQ(closest_name("a", names), "A");
  EXPECT_EQ(closest_name("temperature", names), "Température");
  EXPECT_EQ(closest_name("q", names), std::nullopt);
  EXPECT_EQ(did_you_mean("current", names), "");
}

TEST(Text, KeepsControlCharactersFromTheTerminal) {
  EXPECT_EQ(terminal_safe("τ\x1b[2J\n\xff\xc2\x9b"), "τ\\x1b[2J \\xff\\x9b");
  EXPECT_EQ(terminal_safe("\xe2\x80"s + '\xae'), "\\u202e");
  EXPECT_EQ(excerpt("αβγδ", 3), "αβγ...");
}

TEST(Text, KeepsFormulasOutOfCsv) {
  EXPECT_EQ(csv_cell("tau"), "tau");
  EXPECT_EQ(csv_cell("=1+1"), "'=1+1");
  EXPECT_EQ(csv_cell("\t@SUM(A1)"), "' @SUM(A1)");
  EXPECT_EQ(csv_cell("-a,\"b\""), "\"'-a,\"\"b\"\"\"");
  EXPECT_EQ(csv_cell("a;=1"), "\"a;=1\"");
}

TEST(Unicode, ComposesAndFolds) {
  EXPECT_EQ(to_nfc("e\u0301"), "é");
  EXPECT_EQ(fold_case("\u00b5A"), fold_case("\u03bca"));
  EXPECT_EQ(find_invalid_utf8("plain text τ\xe9"), 13U);
  EXPECT_EQ(display_width("e\u0301時"), 3U);
}

TEST(Encoding, IsFoundFromTheBytes) {
  for (const std::string& bytes : {"é\n1"s, "\xEF\xBB\xBFé\r\n1\x1A"s, "\xE9\r1"s, "é\r\r\n\0001"s,
                                   "\xFF\xFE\xE9\0\n\0001\0"s, "\xFE\xFF\0\xE9\0\n\0001"s, "\xE9\0\n\0001\0"s,
                                   "\0\xE9\0\n\0001"s, "\xFF\xFE\0\0\xE9\0\0\0\n\0\0\0001\0\0\0"s}) {
    EXPECT_EQ(decode_text(bytes, "f").text, "é\n1") << terminal_safe(bytes);
  }
}

TEST(Encoding, CodePageFollowsTheOptionOrTheExpectedWords) {
  const std::string bytes = "\xF2\xEE\xEA";
  EXPECT_EQ(decode_text(bytes, "f", "cp1251").text, "ток");
  EXPECT_EQ(decode_text(bytes, "f", {}, std::vector{"ток"s}).text, "ток");
  EXPECT_TRUE(decode_text(bytes, "f").is_guess);
  EXPECT_EQ(decode_text("ток, 20 \xB0", "f").text, "ток, 20 °");
  EXPECT_THAT(error_of([&] { decode_text("a\n" + bytes, "f", "utf-8"); }), HasSubstr("f:2: error"));
  EXPECT_THAT(error_of([&] { decode_text(bytes, "f", "klingon"); }), HasSubstr("unknown encoding"));
}

}  // namespace
}  // namespace hullfit
