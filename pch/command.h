#include <gst/gst.h>

#include <nlohmann/json.hpp>

#include "pch/standard.h"
