#include "runtime/model/workspace.h"

#include <vector>

hullfit::Lanes* hullfit_workspace(std::size_t count) {
  thread_local std::vector<hullfit::Lanes> workspace;
  if (workspace.size() < count) workspace.resize(count);
  return workspace.data();
}
