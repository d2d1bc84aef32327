#include "compiler/link/link.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <list>
#include <set>
#include <sstream>

#include "compiler/codegen/codegen.h"
#include "compiler/link/glue.h"
#include "compiler/link/workshop.h"
#include "runtime/command/outputs.h"
#include "runtime/support/output_file.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

using Words = std::vector<std::string>;

/// The prefix of every name in runtime/solver/c_api.h.
constexpr std::string_view kGenericPrefix = "hullfit_solver";

/// lib/hullfit, which the build tree lays out like an installation; see cmake/SolverRuntime.cmake.
class Runtime {
 public:
  Runtime() {
    std::error_code error;
    folder_ = fs::read_symlink("/proc/self/exe", error).parent_path().parent_path() / "lib/hullfit";
    if (fs::exists(archive(), error)) return;
    throw InputError(fmt::format("a solver is linked with '{}', which is missing; install hullfit in full",
                                 terminal_safe(archive())));
  }

  const fs::path& folder() const { return folder_; }
  std::string archive() const { return folder_ / "libhullfit_runtime.a"; }
  std::string c_header() const { return read_whole(folder_ / "solver.h"); }

  Words link_arguments() const {
    Words arguments{archive()};
    std::istringstream lines(read_whole(folder_ / "link-arguments.txt"));
    for (std::string line; std::getline(lines, line);) {
      arguments.push_back(line.starts_with('-') ? line : (folder_ / line).string());
    }
    return arguments;
  }

  std::vector<fs::path> modules() const {
    std::vector<fs::path> modules;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
      const bool is_for_solvers = entry.path().extension() == ".so" && entry.path().stem() != "hullfit_audit";
      if (is_for_solvers) modules.push_back(entry.path());
    }
    return modules;
  }

 private:
  fs::path folder_;
};

/// The C interface of the library "libNAME.so": NAME.h, whose names all start with NAME.
class CInterface {
 public:
  CInterface(const fs::path& library, std::string generic_header) : generic_(std::move(generic_header)) {
    std::string name = library.filename();
    name = name.substr(0, name.find(".so"));
    if (name.starts_with("lib") && name != "lib") name.erase(0, 3);
    path_ = library.parent_path() / (name + ".h");
    std::ranges::replace_if(name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
    prefix_ = !name.empty() && std::isalpha(static_cast<unsigned char>(name[0])) != 0 ? name : "solver_" + name;
  }

  const std::string& path() const { return path_; }

  /// Its name is implied, so nobody has agreed to lose a file of that name.
  void check_replaceable() const {
    std::error_code ignored;
    if (!fs::exists(path_, ignored) || read_whole(path_).starts_with(generic_.substr(0, generic_.find(':')))) return;
    throw InputError(
        fmt::format("the library's header would overwrite '{}', which hullfit did not write; move it, or "
                    "give the library another name",
                    terminal_safe(path_)));
  }

  std::string header() const {
    std::string text = generic_;
    for (std::size_t at = 0; (at = text.find(kGenericPrefix, at)) != std::string::npos; at += prefix_.size()) {
      text.replace(at, kGenericPrefix.size(), prefix_);
    }
    return text;
  }

  /// Gives each function its public name, and hides every other symbol.
  Words export_arguments(const Workshop& workshop) const {
    Words arguments;
    std::string exported;
    std::set<std::string> functions;
    std::istringstream words(generic_);
    for (std::string word; words >> word;) {
      if (word.starts_with(kGenericPrefix) && word.find('(') != std::string::npos)
        functions.insert(word.substr(0, word.find('(')));
    }
    for (const std::string& function : functions) {
      const std::string alias = prefix_ + function.substr(kGenericPrefix.size());
      arguments.push_back("-Wl,--undefined=" + function);
      if (alias != function) arguments.push_back(fmt::format("-Wl,--defsym={}={}", alias, function));
      exported += alias + "; ";
    }
    const std::string script = workshop.put("exports", fmt::format("{{ global: {}local: *; }};\n", exported));
    arguments.insert(arguments.end(), {"-Xlinker", "--version-script=" + script});
    return arguments;
  }

 private:
  std::string generic_;
  std::string path_;
  std::string prefix_;
};

void append(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

Words write_model_files(const SolverImage& image, const Workshop& workshop) {
  Words files{workshop.put("model.cpp", glue_source(image))};
  for (const VectorWidth width : kSolverWidths) {
    const std::string name = fmt::format("kernels{}.o", static_cast<int>(width));
    files.push_back(workshop.put(name, emit_object(image.description, width)));
  }
  return files;
}

/// Without its own libraries, a solver still finds the modules of the installation that made it, while that is there.
/// The old kind of search path is the one that also serves the libraries' own needs.
Words search_path_arguments(const Runtime& runtime, const LinkOptions& link) {
  if (link.with_libraries) return {"-Wl,--disable-new-dtags", "-Wl,-rpath,$ORIGIN"};
  return {"-Xlinker", "-rpath", "-Xlinker", runtime.folder()};
}

/// The solver's libraries, the modules and theirs. MPI's own libraries stay: they must be the cluster's.
std::vector<fs::path> companions_of(const std::string& solver, const Runtime& runtime, const Workshop& workshop) {
  std::vector<fs::path> files = workshop.libraries_of(solver);
  for (const fs::path& module : runtime.modules()) {
    files.push_back(module);
    if (module.filename().string().find("mpi") != std::string::npos) continue;
    std::ranges::copy(workshop.libraries_of(module), std::back_inserter(files));
  }
  std::ranges::stable_sort(files, {}, &fs::path::filename);
  files.erase(std::ranges::unique(files, {}, &fs::path::filename).begin(), files.end());
  return files;
}

/// Files that appear together, or not at all.
class Delivery {
 public:
  void add(const std::string& path, std::string_view bytes, OutputFile::Mode mode = OutputFile::Mode::Data) {
    OutputFile& file = files_.emplace_back(path, mode);
    file.write(bytes);
    file.flush();
  }

  void add_copy(const fs::path& original, const fs::path& folder) {
    std::error_code ignored;
    const fs::path copy = folder / original.filename();
    if (!fs::equivalent(original, copy, ignored)) add(copy, read_whole(original));
  }

  void commit() {
    for (OutputFile& file : files_) file.commit();
  }

 private:
  std::list<OutputFile> files_;
};

}  // namespace

void write_solver(const SourceFile& source, const CompileOptions& compile, const LinkOptions& link) {
  const Description model = describe_model(source, compile);
  check_outputs({{"output", link.output}}, model, {});
  const Runtime runtime;
  const Workshop workshop;
  const fs::path output = link.output;
  const std::string linked = workshop.path("solver");
  Delivery delivery;

  Words arguments{"-fPIC", "-s", "-o", linked, "-Wl,--as-needed,--gc-sections,--no-undefined,-z,noexecstack"};
  if (link.shared) {
    const CInterface interface(output, runtime.c_header());
    interface.check_replaceable();
    delivery.add(interface.path(), interface.header());
    // Worker threads outlive a solve, so the library must never be unloaded.
    append(arguments, {"-shared", "-Wl,-z,nodelete", "-Xlinker", "-soname=" + output.filename().string()});
    // With these options in CXX, the compiler would add code that changes the host's floating-point mode on loading.
    append(arguments, {"-O0", "-fno-fast-math", "-fno-unsafe-math-optimizations"});
    append(arguments, interface.export_arguments(workshop));
  }
  append(arguments, search_path_arguments(runtime, link));
  append(arguments, write_model_files(image_of(model, compile), workshop));
  append(arguments, runtime.link_arguments());
  workshop.run_compiler(arguments);

  if (link.with_libraries) {
    for (const fs::path& file : companions_of(linked, runtime, workshop)) delivery.add_copy(file, output.parent_path());
  }
  delivery.add(output, read_whole(linked), OutputFile::Mode::Executable);
  delivery.commit();
}

}  // namespace hullfit
