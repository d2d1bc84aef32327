#include "runtime/zip/zip.h"

#include <fmt/core.h>
#include <minizip/unzip.h>
#include <minizip/zip.h>

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::size_t kChunkBytes = 1 << 16;
constexpr std::size_t kMostMembers = 10'000;

using Handle = std::unique_ptr<void, int (*)(void*)>;

/// A string that minizip takes for a file.
struct MemoryFile {
  std::string_view bytes;
  std::string written;
  std::size_t position = 0;

  static MemoryFile& of(voidpf stream) { return *static_cast<MemoryFile*>(stream); }

  static uLong read(voidpf, voidpf stream, void* buffer, uLong size) {
    MemoryFile& file = of(stream);
    const std::size_t count = file.bytes.copy(static_cast<char*>(buffer), size, file.position);
    file.position += count;
    return count;
  }

  static uLong write(voidpf, voidpf stream, const void* buffer, uLong size) {
    MemoryFile& file = of(stream);
    try {
      file.bytes = file.written.replace(file.position, size, static_cast<const char*>(buffer), size);
    } catch (const std::bad_alloc&) {
      return 0;  // an exception must not unwind C code
    }
    file.position += size;
    return size;
  }

  static long seek(voidpf, voidpf stream, ZPOS64_T offset, int origin) {
    MemoryFile& file = of(stream);
    if (origin == ZLIB_FILEFUNC_SEEK_CUR) offset += file.position;
    if (origin == ZLIB_FILEFUNC_SEEK_END) offset += file.bytes.size();
    if (offset > file.bytes.size()) return -1;
    file.position = offset;
    return 0;
  }

  zlib_filefunc64_def functions() {
    const auto succeed = [](voidpf, voidpf) { return 0; };
    return {.zopen64_file = [](voidpf self, const void*, int) { return self; },
            .zread_file = read,
            .zwrite_file = write,
            .ztell64_file = [](voidpf, voidpf stream) -> ZPOS64_T { return of(stream).position; },
            .zseek64_file = seek,
            .zclose_file = succeed,
            .zerror_file = succeed,
            .opaque = this};
  }
};

/// In memory, nothing else can make writing fail.
void expect_memory(bool succeeded) {
  if (!succeeded) throw std::bad_alloc();
}

void add_member(zipFile zip, const std::string& name, std::string_view content) {
  constexpr uLong kMadeOnUnix = 3 << 8 | 20;
  constexpr uLong kNameIsUtf8 = 1 << 11;
  constexpr uLong kPlainFileMode = 0100644;
  const zip_fileinfo info{.tmz_date = {.tm_mday = 1, .tm_year = 1980}, .external_fa = kPlainFileMode << 16};
  const int needs_zip64 = content.size() >= 0xF000'0000 ? 1 : 0;
  expect_memory(zipOpenNewFileInZip4_64(zip, name.c_str(), &info, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED,
                                        Z_DEFAULT_COMPRESSION, 0, -MAX_WBITS, DEF_MEM_LEVEL, Z_DEFAULT_STRATEGY,
                                        nullptr, 0, kMadeOnUnix, kNameIsUtf8, needs_zip64) == ZIP_OK);
  for (std::size_t start = 0; start < content.size(); start += kChunkBytes) {
    const std::string_view chunk = content.substr(start, kChunkBytes);
    expect_memory(zipWriteInFileInZip(zip, chunk.data(), chunk.size()) == ZIP_OK);
  }
  expect_memory(zipCloseFileInZip(zip) == ZIP_OK);
}

void expect_intact(bool is_intact) {
  if (!is_intact) throw InputError("the archive is damaged or incomplete");
}

/// By the rules of any system, since the reader of a bundle may go on to unpack it with another program.
bool leaves_its_folder(std::string name) {
  std::ranges::replace(name, '\\', '/');
  return name.starts_with('/') || name.find(":/") == 1 || ('/' + name + '/').find("/../") != std::string::npos;
}

}  // namespace

std::string pack_zip(const ZipMembers& members) {
  MemoryFile file;
  zlib_filefunc64_def functions = file.functions();
  const auto close = [](void* zip) { return zipClose(zip, nullptr); };
  Handle zip(zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &functions), close);
  expect_memory(zip != nullptr);
  for (const auto& [name, content] : members) add_member(zip.get(), name, content);
  expect_memory(close(zip.release()) == ZIP_OK);
  return std::move(file.written);
}

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK"); }

struct ZipReader::State {
  MemoryFile file;
  Handle zip{nullptr, unzClose};
  std::vector<unz64_file_pos> positions;
};

ZipReader::ZipReader(std::string_view bytes) : state_(std::make_unique<State>()) {
  state_->file.bytes = bytes;
  zlib_filefunc64_def functions = state_->file.functions();
  state_->zip.reset(unzOpen2_64("", &functions));
  unzFile zip = state_->zip.get();
  expect_intact(zip != nullptr);
  for (int step = unzGoToFirstFile(zip); step != UNZ_END_OF_LIST_OF_FILE; step = unzGoToNextFile(zip)) {
    if (members_.size() == kMostMembers) {
      throw InputError(fmt::format("it holds more than the limit of {} files", kMostMembers));
    }
    unz_file_info64 info{};
    expect_intact(step == UNZ_OK && unzGetCurrentFileInfo64(zip, &info, nullptr, 0, nullptr, 0, nullptr, 0) == UNZ_OK);
    std::string name(info.size_filename, '\0');
    expect_intact(unzGetCurrentFileInfo64(zip, nullptr, name.data(), name.size(), nullptr, 0, nullptr, 0) == UNZ_OK);
    expect_intact(unzGetFilePos64(zip, &state_->positions.emplace_back()) == UNZ_OK);
    members_.push_back({std::move(name), info.uncompressed_size, members_.size()});
  }
}

ZipReader::~ZipReader() = default;

void ZipReader::read(const Member& member, const std::function<void(std::string_view)>& receive) {
  unzFile zip = state_->zip.get();
  const auto expect = [&](bool is_intact) {
    if (!is_intact) throw InputError(fmt::format("the member '{}' is damaged or has a password", excerpt(member.name)));
  };
  expect(unzGoToFilePos64(zip, &state_->positions[member.index]) == UNZ_OK && unzOpenCurrentFile(zip) == UNZ_OK);
  std::string chunk(kChunkBytes, '\0');
  for (std::size_t left = member.size; left > 0;) {
    const int count = unzReadCurrentFile(zip, chunk.data(), std::min(chunk.size(), left));
    expect(count > 0);
    left -= count;
    receive(std::string_view(chunk).substr(0, count));
  }
  expect(unzCloseCurrentFile(zip) == UNZ_OK);
}

ZipMembers unpack_zip(std::string_view bytes, std::size_t most_bytes) {
  ZipReader reader(bytes);
  ZipMembers members;
  std::size_t room = most_bytes;
  for (const ZipReader::Member& member : reader.members()) {
    const std::string name = excerpt(member.name);
    if (leaves_its_folder(member.name)) throw InputError(fmt::format("the member '{}' points outside it", name));
    if (member.size > room) throw InputError("it holds more than the limit of " + describe_size(most_bytes));
    room -= member.size;
    if (members.contains(member.name)) throw InputError(fmt::format("it has two members named '{}'", name));
    // The content grows as it arrives, so a false size in the header claims no memory.
    std::string& content = members[member.name];
    reader.read(member, [&](std::string_view piece) { content += piece; });
  }
  return members;
}

}  // namespace hullfit
