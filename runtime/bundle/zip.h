#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>

// Zip archives, wholly in memory: the name of a member is only ever a key, and never a path on the disk.

namespace hullfit {

/// The content of each member, by its name.
using ZipMembers = std::map<std::string, std::string>;

/// The archive holds no times or owners, so equal members give equal bytes.
std::string pack_zip(const ZipMembers& members);

bool is_zip(std::string_view bytes);

/// Throws `InputError`, with only the cause, if the archive is damaged, has a name twice or one that would leave its
/// folder, or holds more than `most_bytes`.
ZipMembers unpack_zip(std::string bytes, std::size_t most_bytes);

}  // namespace hullfit
