// The headers in this folder are precompiled, which saves a second or so for each source file.
// No source file names them: each includes what it uses, and -Db_pch=false builds without them.

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>
