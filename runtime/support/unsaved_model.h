#pragma once

#include <string>

namespace hullfit {

/// The name of a model that was drafted for one fit, and written nowhere.
inline constexpr const char* kUnsavedModel = "unsaved.fit";

inline bool is_unsaved_model(const std::string& path) { return path.substr(path.rfind('/') + 1) == kUnsavedModel; }

}  // namespace hullfit
