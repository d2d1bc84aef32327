#include "runtime/support/sha256.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>

namespace hullfit {

Digest digest_of(std::initializer_list<std::string_view> parts) {
  sha256_ctx context;
  sha256_init(&context);
  for (const std::string_view part : parts) {
    sha256_update(&context, part.size(), reinterpret_cast<const std::uint8_t*>(part.data()));
  }
  Digest digest;
  sha256_digest(&context, digest.size(), digest.data());
  return digest;
}

std::string sha256(std::string_view bytes) {
  const Digest digest = digest_of({bytes});
  std::string text(BASE16_ENCODE_LENGTH(digest.size()), '0');
  base16_encode_update(text.data(), digest.size(), digest.data());
  return text;
}

}  // namespace hullfit
