#pragma once

#include <initializer_list>

#include "tools/cli/verb.h"
#include "tools/media/input_check.h"

namespace snhc {

/// The files that these options name, where they are given. Throws as check_input() does.
inline std::vector<Path> checked_inputs(const Arguments& arguments,
                                        std::initializer_list<const char*> options) {
  std::vector<Path> files;
  for (const char* option : options) {
    if (arguments.contains(option)) check_input(files.emplace_back(arguments.at(option)));
  }
  return files;
}

}  // namespace snhc
