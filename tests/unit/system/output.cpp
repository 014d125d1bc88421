#include "system/output.h"

#include <sys/wait.h>
#include <unistd.h>

#include "core/error.h"
#include "system/input.h"
#include "unit/scratch.h"

using namespace mldpm;
namespace fs = std::filesystem;

TEST_CASE("an output changes only when it is committed, and keeps its permissions") {
    const Scratch folder;
    put(folder / "out", "old");
    const auto permissions = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_read;
    fs::permissions(folder / "out", permissions);
    const bool commit = GENERATE(false, true);
    {
        Output output(folder / "out");
        output.write("new ");
        output.write("bytes");
        CHECK(contents(folder / "out") == "old");
        if (commit) {
            output.commit();
        }
    }
    CHECK(contents(folder / "out") == (commit ? "new bytes" : "old"));
    CHECK(fs::status(folder / "out").permissions() == permissions);
    CHECK(folder.names() == Scratch::Names{"out"});
}

TEST_CASE("an output goes through a chain of links, which stay") {
    const Scratch folder;
    fs::create_directory(folder / "deep");
    fs::create_symlink("deep/second", folder / "first");
    fs::create_symlink("../target", folder / "deep/second");
    write_file(folder / "first", "bytes");
    CHECK(contents(folder / "target") == "bytes");
    CHECK(fs::is_symlink(folder / "first"));

    fs::create_symlink("loop", folder / "loop");
    CHECK_THROWS_AS(Output(folder / "loop"), InputError);
}

TEST_CASE("the longest name works, and a longer one is refused at once") {
    const Scratch folder;
    write_file(folder / std::string(255, 'n'), "bytes");
    CHECK(contents(folder / std::string(255, 'n')) == "bytes");
    CHECK_THROWS_AS(Output(folder / std::string(256, 'n')), InputError);
}

TEST_CASE("abandoned temporary files go, but not a live one nor another target's") {
    const Scratch folder;
    Output live(folder / "out");
    live.write("last");
    put(folder / ".out.0123abcd.partial", "abandoned");
    put(folder / ".other.0123abcd.partial", "not ours");
    write_file(folder / "out", "first");
    live.commit();
    CHECK(contents(folder / "out") == "last");
    CHECK(folder.names() == Scratch::Names{"out", ".other.0123abcd.partial"});
}

TEST_CASE("a forked child does not remove its parent's temporary files") {
    const Scratch folder;
    const Output output(folder / "out");
    const pid_t child = fork();
    if (child == 0) {
        remove_temporary_files();
        _exit(0);
    }
    REQUIRE(waitpid(child, nullptr, 0) == child);
    CHECK(folder.names().size() == 1);
    remove_temporary_files();
    CHECK(folder.names().empty());
}

TEST_CASE("a file is read up to its limit and no further") {
    const Scratch folder;
    const std::size_t size = GENERATE(1, 65536, 200000);
    put(folder / "in", std::string(size, 'x'));
    CHECK(read_file(folder / "in", size).size() == size);
    CHECK(mentions(message_of<InputError>([&] { return read_file(folder / "in", size - 1); }), "too large"));
}
