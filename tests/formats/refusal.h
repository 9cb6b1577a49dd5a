#pragma once

#include <gtest/gtest.h>

#include <string>

#include "codec/error.h"

namespace snhc::test {

/// The message of the Error that `work` throws.
std::string refusal_of(auto&& work) {
  try {
    work();
    return "nothing was refused";
  } catch (const Error& error) {
    return error.what();
  }
}

}  // namespace snhc::test

#define EXPECT_REFUSAL(statement, words) \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, snhc::test::refusal_of([&] { statement; }))
