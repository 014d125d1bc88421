#include "system/memory.h"

#include <unistd.h>

#include <fstream>
#include <limits>

#include "unit/catch.h"

using namespace mldpm;
namespace fs = std::filesystem;

TEST_CASE("the lowest limit on the way to a control group counts") {
    const fs::path root = fs::temp_directory_path() / ("mldpm-groups-" + std::to_string(getpid()));
    const auto write = [&](const fs::path& file, const std::string& text) {
        fs::create_directories((root / file).parent_path());
        std::ofstream(root / file) << text;
    };
    std::size_t expected = std::numeric_limits<std::size_t>::max();
    SECTION("version 2, set on the job and not on its step") {
        write("self", "0::/job/step\n");
        write("job/memory.max", "4000000\n");
        write("job/step/memory.max", "max\n");
        write("other/memory.max", "1000\n");
        expected = 4000000;
    }
    SECTION("version 1") {
        write("self", "5:cpu,cpuacct:/other\n4:memory:/job\n0::/\n");
        write("memory/memory.limit_in_bytes", "9223372036854771712\n");
        write("memory/job/memory.limit_in_bytes", "8000000000\n");
        write("memory/other/memory.limit_in_bytes", "1000\n");
        expected = 8000000000;
    }
    SECTION("a container, whose own group is the mount") {
        write("self", "4:memory:/containers/first\n");
        write("memory/memory.limit_in_bytes", "5000\n");
        expected = 5000;
    }
    SECTION("no control groups") {}
    CHECK(control_group_limit(root / "self", root) == expected);
    fs::remove_all(root);
}

TEST_CASE("bytes are given to three figures") {
    CHECK(format_bytes(512) == "512 bytes");
    CHECK(format_bytes(999'900) == "1 MB");
    CHECK(format_bytes(1.594e9) == "1.59 GB");
}
