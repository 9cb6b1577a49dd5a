#pragma once

#include <stdexcept>

namespace snhc {

/// A failure that the user can act on. what() is one line that names the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Input that is damaged, cut short or past a limit.
class DataError : public Error {
 public:
  using Error::Error;
};

/// A file that the product needs, such as the landmark model, is absent or is not that file.
class ResourceError : public Error {
 public:
  using Error::Error;
};

}  // namespace snhc
