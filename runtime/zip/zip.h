#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

// Zip archives, wholly in memory: the name of a member is only ever a key, and never a path on the disk.

namespace hullfit {

/// The content of each member, by its name.
using ZipMembers = std::map<std::string, std::string>;

/// The archive holds no times or owners, so equal members give equal bytes.
std::string pack_zip(const ZipMembers& members);

/// Unpacks the members of an archive one by one. Everything here throws `InputError` with only the cause.
class ZipReader {
 public:
  struct Member {
    std::string name;
    std::size_t size = 0;  ///< Unpacked, as the archive claims.
    std::size_t index = 0;
  };

  /// The bytes must outlive the reader.
  explicit ZipReader(std::string_view bytes);
  ~ZipReader();

  const std::vector<Member>& members() const { return members_; }
  /// Gives the content piece by piece, and never more than the size that was claimed.
  void read(const Member& member, const std::function<void(std::string_view)>& receive);

 private:
  struct State;
  std::unique_ptr<State> state_;
  std::vector<Member> members_;
};

bool is_zip(std::string_view bytes);

/// Throws `InputError`, with only the cause, if the archive is damaged, has a name twice or one that would leave its
/// folder, or holds more than `most_bytes`.
ZipMembers unpack_zip(std::string_view bytes, std::size_t most_bytes);

}  // namespace hullfit
