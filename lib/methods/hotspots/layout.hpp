#pragma once

// The layout is shared, so it is in the room of streets.
#include "streets/layout.hpp"
