#pragma once

#include <string>

#include "tools/cli/verb.h"

namespace snhc {

/// An element's error is taken to be about the input. If `line` ("INPUT: cause") names the file of
/// an option as the cause, this returns it as "FILE: cause". Any other line stays as it is.
std::string blaming_option_file(const std::string& line, const Arguments& arguments);

}  // namespace snhc
