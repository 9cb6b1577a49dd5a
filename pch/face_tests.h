#include "pch/geometry.h"
#include "pch/plain_tests.h"
