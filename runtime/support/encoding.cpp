#include "runtime/support/encoding.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <vector>

#include "runtime/support/error.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::size_t kSampleBytes = 1 << 16;
constexpr std::array kCodePages{"Windows-1252", "Windows-1250", "Windows-1251", "Windows-1253", "Windows-1254",
                                "Windows-1257", "Windows-1255", "Windows-1256", "Macintosh",    "CP850",
                                "CP437",        "CP866",        "KOI8-R",       "ISO-8859-2",   "CP932",
                                "GBK",          "CP949",        "Big5"};

enum class BadBytes : char { Stop, Replace };

struct Conversion {
  std::string text;
  bool is_complete = true;
};

/// Nothing if the system does not know the encoding.
std::optional<Conversion> to_utf8(std::string_view bytes, const std::string& encoding, BadBytes bad_bytes) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  Conversion result;
  std::vector<char> buffer(kSampleBytes);
  char* input = const_cast<char*>(bytes.data());  // iconv does not write through it
  std::size_t input_left = bytes.size();
  for (bool is_flushed = false; !is_flushed && result.is_complete;) {
    is_flushed = input_left == 0;
    char* output = buffer.data();
    std::size_t output_left = buffer.size();
    const std::size_t status = iconv(opened, is_flushed ? nullptr : &input, &input_left, &output, &output_left);
    const bool is_stuck = status == static_cast<std::size_t>(-1) && errno != E2BIG;
    result.text.append(buffer.data(), output);
    if (is_stuck && bad_bytes == BadBytes::Replace && input_left > 0) {
      result.text += "\uFFFD";
      ++input;
      --input_left;
    } else if (is_stuck) {
      result.is_complete = false;
    }
  }
  return result;
}

std::optional<std::string> marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  return std::nullopt;
}

/// Digits and line breaks have a zero byte in UTF-16, always on the same side.
std::optional<std::string> unmarked_utf16(std::string_view bytes) {
  const std::size_t pairs = std::min(bytes.size(), kSampleBytes) / 2;
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t i = 0; i < pairs; ++i) {
    little += bytes[2 * i] != 0 && bytes[2 * i + 1] == 0 ? 1 : 0;
    big += bytes[2 * i] == 0 && bytes[2 * i + 1] != 0 ? 1 : 0;
  }
  if (2 * little > pairs) return "UTF-16LE";
  if (2 * big > pairs) return "UTF-16BE";
  return std::nullopt;
}

std::optional<std::string> code_page_with(std::string_view bytes, std::span<const std::string> words) {
  std::vector<std::string> telling;
  for (const std::string& word : words) {
    if (!is_ascii(word)) telling.push_back(fold_case(word));
  }
  std::optional<std::string> best;
  std::ptrdiff_t most = 0;
  for (const char* code_page : kCodePages) {
    if (most == std::ssize(telling)) break;
    const auto sample = to_utf8(bytes.substr(0, kSampleBytes), code_page, BadBytes::Replace);
    const std::string text = sample ? fold_case(sample->text) : "";
    const auto found = std::ranges::count_if(telling, [&](const auto& word) { return text.find(word) != text.npos; });
    if (found > most) {
      most = found;
      best = code_page;
    }
  }
  return best;
}

/// UTF-8 into which an old editor has put a few Windows-1252 bytes; nothing if they are more than a few.
std::optional<std::string> mended_utf8(std::string_view bytes) {
  constexpr std::size_t kMostStrays = 1000;
  std::string text;
  std::size_t strays = 0;

  while (const auto stray = find_invalid_utf8(bytes)) {
    if (++strays > kMostStrays) return std::nullopt;
    text += bytes.substr(0, *stray);
    const auto character = to_utf8(bytes.substr(*stray, 1), kCodePages.front(), BadBytes::Replace);
    text += character ? character->text : "?";
    bytes.remove_prefix(*stray + 1);
  }
  text += bytes;
  const std::size_t beyond_ascii = std::ranges::count_if(text, [](unsigned char c) { return c >= 0xC0; });
  return beyond_ascii > 3 * strays ? std::optional(std::move(text)) : std::nullopt;
}

void unify_lines(std::string& text) {
  for (const char stray : {'\0', '\f'}) {
    if (text.find(stray) != std::string::npos) std::erase(text, stray);
  }
  // Files that were joined have marks in the middle.
  if (text.find('\r') != std::string::npos || text.find(kUtf8Mark) != std::string::npos) {
    std::size_t size = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (text[i] == kUtf8Mark[0] && text.compare(i, kUtf8Mark.size(), kUtf8Mark) == 0) {
        i += kUtf8Mark.size() - 1;
      } else if (text[i] == '\r') {
        if (text.compare(i, 3, "\r\r\n") == 0) ++i;  // CRLF that was translated once more
        if (text[i + 1] == '\n') ++i;
        text[size++] = '\n';
      } else {
        text[size++] = text[i];
      }
    }
    text.resize(size);
  }
  while (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
}

std::string convert(std::string_view bytes, const std::string& name, const std::string& encoding, BadBytes bad_bytes) {
  const bool is_name = !encoding.empty() && encoding.find('/') == std::string::npos;
  auto converted = is_name ? to_utf8(bytes, encoding, bad_bytes) : std::nullopt;
  if (!converted) {
    throw InputError(
        fmt::format(R"({}: error: unknown encoding "{}"; try "utf-8", "utf-16" or a code page like "cp1252")", name,
                    excerpt(encoding)));
  }
  if (!converted->is_complete || find_invalid_utf8(converted->text)) {
    unify_lines(converted->text);
    throw InputError(fmt::format("{}:{}: error: this is not {} text; the file is damaged or has another encoding", name,
                                 std::ranges::count(converted->text, '\n') + 1, excerpt(encoding)));
  }
  return std::move(converted->text);
}

}  // namespace

DecodedText decode_text(std::string bytes, const std::string& name, const std::optional<std::string>& encoding,
                        std::span<const std::string> expected_words) {
  // A mark is better evidence than an option, which may have been written for another file.
  std::optional<std::string> known = marked_encoding(bytes);
  if (bytes.starts_with(kUtf8Mark)) {
    bytes.erase(0, kUtf8Mark.size());
    if (!find_invalid_utf8(bytes)) known = "UTF-8";
  }
  if (!known) known = encoding ? encoding : unmarked_utf16(bytes);

  DecodedText result;
  if (known.value_or("UTF-8") == "UTF-8" && !find_invalid_utf8(bytes)) {
    result = {std::move(bytes), "UTF-8"};
  } else if (known) {
    result = {convert(bytes, name, *known, BadBytes::Stop), *known};
  } else if (auto mended = mended_utf8(bytes)) {
    result = {std::move(*mended), "UTF-8 with stray bytes"};
  } else {
    const auto code_page = code_page_with(bytes, expected_words);
    const std::string chosen = code_page.value_or(kCodePages.front());
    result = {convert(bytes, name, chosen, BadBytes::Replace), chosen, !code_page};
  }
  unify_lines(result.text);
  return result;
}

}  // namespace hullfit
