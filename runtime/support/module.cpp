#include "runtime/support/module.h"

#include <dlfcn.h>

#include <filesystem>
#include <vector>

namespace hullfit {

namespace fs = std::filesystem;

std::string module_path(std::string_view file_name) {
  static constexpr char kAnchor = 0;
  std::error_code ignored;
  std::vector<fs::path> homes{fs::read_symlink("/proc/self/exe", ignored)};
  if (Dl_info self; dladdr(&kAnchor, &self) != 0 && fs::path(self.dli_fname).is_absolute()) {
    homes.emplace_back(self.dli_fname);
  }
  for (const fs::path& home : homes) {
    for (const fs::path& folder : {home.parent_path().parent_path() / "lib/hullfit", home.parent_path()}) {
      if (folder.is_absolute() && fs::exists(folder / file_name, ignored)) return folder / file_name;
    }
  }
  return std::string(file_name);
}

}  // namespace hullfit
