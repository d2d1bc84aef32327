#include "compiler/syntax/model_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string_view>
#include <utility>

#include "compiler/syntax/limits.h"
#include "runtime/support/encoding.h"
#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

struct Signature {
  std::string_view bytes;
  std::string_view format;
};

constexpr Signature kSignatures[] = {
    {"SIMPLE  =", "a FITS astronomical image"},
    {"PK\x03\x04", "a spreadsheet or a zip archive"},
    {"\xD0\xCF\x11\xE0", "an Office document"},
    {"\x1F\x8B", "a compressed file"},
    {"%PDF-", "a PDF document"},
    {"\x89PNG", "a PNG image"},
    {"{\\rtf", "a rich-text document"},
};

[[noreturn]] void refuse(const std::string& path, std::string_view format) {
  throw InputError(
      fmt::format("{}:1:1: error: this is {}, not a hullfit model; a model is plain text with lines "
                  "such as 'param a in [0, 10]', and it names its data in a 'data' statement",
                  terminal_safe(path), format));
}

void refuse_binary_formats(const std::string& path, std::string_view bytes) {
  for (const auto& [signature, format] : kSignatures) {
    if (bytes.starts_with(signature)) refuse(path, format);
  }
  // Garmin's header starts with its own length, and has the format's name at byte 8.
  if (bytes.size() >= 12 && (bytes[0] == 12 || bytes[0] == 14) && bytes.substr(8, 4) == ".FIT") {
    refuse(path, "a Garmin activity (FIT) file");
  }
}

/// Lets a large image be named for what it is, rather than be refused for its size.
std::string first_bytes(const std::string& path) {
  std::error_code unused;
  if (!std::filesystem::is_regular_file(path, unused)) return {};
  std::string bytes(16, '\0');
  std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  return bytes;
}

bool is_control(unsigned char c) { return c < ' ' && c != '\t' && c != '\n' && c != '\r' && c != '\f'; }

bool is_binary(std::string_view text) {
  const std::string_view start = text.substr(0, 4096);
  const auto controls = static_cast<std::size_t>(std::ranges::count_if(start, is_control));
  return controls > 3 && controls * 16 > start.size();
}

bool is_plain_utf8(std::string_view bytes) {
  return !find_invalid_utf8(bytes) && bytes.find('\0') == std::string_view::npos;
}

/// Whether text with bytes that are not UTF-8 is nevertheless mostly UTF-8, rather than in a code page.
bool is_damaged_utf8(std::string_view bytes) {
  std::ptrdiff_t balance = 0;
  while (!bytes.empty()) {
    const char32_t character = take_character(bytes);
    if (character > 0x7F) balance += character == kInvalidCharacter ? -1 : 1;
  }
  return balance >= 0;
}

/// A table may have stray bytes, but dropping or guessing at them in a model could change a number or a name.
void refuse_stray_bytes(const std::string& path, std::string_view bytes) {
  std::size_t stray = bytes.find('\0');
  if (const auto invalid = find_invalid_utf8(bytes); invalid && is_damaged_utf8(bytes))
    stray = std::min(stray, *invalid);
  if (stray == std::string_view::npos) return;
  const std::string_view before = bytes.substr(0, stray);
  int column = 1;
  for (std::string_view line = before.substr(before.rfind('\n') + 1); !line.empty(); ++column) take_character(line);
  throw InputError(fmt::format(
      "{}:{}:{}: error: the byte 0x{:02X} is not UTF-8 text; remove it, and save the file as UTF-8",
      terminal_safe(path), std::ranges::count(before, '\n') + 1, column, static_cast<unsigned char>(bytes[stray])));
}

std::string decode(const std::string& path, const std::string& bytes) {
  refuse_binary_formats(path, bytes);
  DecodedText decoded = decode_text(bytes, path);
  const bool is_wide = decoded.encoding.starts_with("UTF-16") || decoded.encoding.starts_with("UTF-32");
  if (is_binary(is_wide ? decoded.text : bytes)) refuse(path, "a binary file");
  if (!is_wide) refuse_stray_bytes(path, bytes);
  return std::move(decoded.text);
}

/// Removes and returns the first line.
std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

bool is_fityk_line(std::string_view line) {
  constexpr std::string_view kStarts[] = {"# Fityk", "# fityk", "@0",    "@+", "@*",
                                          "guess ",  "F += ",   "F = %", "%_", "$_"};
  return std::ranges::any_of(kStarts, [&](std::string_view start) { return line.starts_with(start); });
}

bool is_table_row(std::string_view line) {
  const auto digits =
      static_cast<std::size_t>(std::ranges::count_if(line, [](char c) { return c >= '0' && c <= '9'; }));
  return digits > 0 && line.find_first_of("=[#") == std::string_view::npos && digits * 4 >= line.size();
}

}  // namespace

std::string read_model_text(const std::string& path) {
  refuse_binary_formats(path, first_bytes(path));
  std::string bytes = read_file(path, {limits::kModelBytes});
  if (is_plain_utf8(bytes)) return bytes;
  return decode(path, bytes);
}

int add_model_text(const SourceFile& source, Diagnostics& diagnostics) {
  if (source.text.size() > limits::kModelBytes) {
    throw InputError(fmt::format("{}:1:1: error: the model is larger than the limit of {}; keep its data in a file",
                                 terminal_safe(source.path), describe_size(limits::kModelBytes)));
  }
  const int file = diagnostics.add_file(source.path, to_nfc(decode(source.path, source.text)));
  std::string_view rest = diagnostics.text(file);
  for (int line = 1; !rest.empty(); ++line) {
    if (take_line(rest).size() <= limits::kLineBytes) continue;
    diagnostics.fail({file, line}, fmt::format("this line is longer than the limit of {}; break it after an operator",
                                               describe_size(limits::kLineBytes)));
  }
  return file;
}

void refuse_other_text_formats(int file, Diagnostics& diagnostics) {
  int lines = 0;
  int table_rows = 0;
  bool is_fityk = false;
  for (std::string_view rest = diagnostics.text(file); !rest.empty();) {
    const std::string_view line = take_line(rest);
    if (line.starts_with("param ")) return;
    is_fityk = is_fityk || is_fityk_line(line);
    lines += line.empty() ? 0 : 1;
    table_rows += is_table_row(line) ? 1 : 0;
  }
  if (is_fityk) refuse(diagnostics.path(file), "a Fityk script");
  if (table_rows > 1 && 2 * table_rows > lines) refuse(diagnostics.path(file), "a table of data");
}

}  // namespace hullfit
