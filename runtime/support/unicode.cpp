#include "runtime/support/unicode.h"

#include <utf8proc.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>

namespace hullfit {
namespace {

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

std::size_t ascii_prefix(std::string_view text) {
  constexpr std::uint64_t kTopBits = 0x8080808080808080;
  std::size_t size = 0;
  for (std::uint64_t word = 0; size + sizeof word <= text.size(); size += sizeof word) {
    std::memcpy(&word, text.data() + size, sizeof word);
    if ((word & kTopBits) != 0) break;
  }
  while (size < text.size() && static_cast<unsigned char>(text[size]) < 0x80) ++size;
  return size;
}

/// Sorting a run of accents takes quadratic time, and Unicode's stream-safe form allows only 30 in a row.
bool has_endless_accents(std::string_view text) {
  for (int run = 0; !text.empty();) {
    const char32_t character = take_character(text);
    const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(character));
    run = category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME ? run + 1 : 0;
    if (run > 30) return true;
  }
  return false;
}

std::string normalise(std::string_view text, int options) {
  if (text.empty() || has_endless_accents(text)) return std::string(text);
  utf8proc_uint8_t* mapped = nullptr;
  const auto size = utf8proc_map(bytes_of(text), std::ssize(text), &mapped,
                                 static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
  return size < 0 ? std::string(text) : std::string(mapped, mapped + size);
}

}  // namespace

bool is_ascii(std::string_view text) { return ascii_prefix(text) == text.size(); }

char32_t take_character(std::string_view& text) {
  utf8proc_int32_t character = 0;
  const auto size = utf8proc_iterate(bytes_of(text), std::ssize(text), &character);
  text.remove_prefix(size > 0 ? size : 1);
  return size > 0 ? character : kInvalidCharacter;
}

std::optional<std::size_t> find_invalid_utf8(std::string_view text) {
  for (std::string_view rest = text;;) {
    rest.remove_prefix(ascii_prefix(rest));
    if (rest.empty()) return std::nullopt;
    const std::size_t offset = text.size() - rest.size();
    if (take_character(rest) == kInvalidCharacter) return offset;
  }
}

std::string to_nfc(std::string_view text) { return is_ascii(text) ? std::string(text) : normalise(text, 0); }

std::string fold_case(std::string_view text) {
  return normalise(text, UTF8PROC_CASEFOLD | UTF8PROC_COMPAT | UTF8PROC_IGNORE);
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const char32_t character = take_character(text);
    width += character == kInvalidCharacter ? 1 : utf8proc_charwidth(static_cast<utf8proc_int32_t>(character));
  }
  return width;
}

}  // namespace hullfit
