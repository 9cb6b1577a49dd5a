#include <gtest/gtest.h>

TEST(FapSpeak, IsBuilt) { GTEST_SKIP() << "fapspeak and `snhc say` need libespeak-ng"; }
