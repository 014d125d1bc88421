#include "hdf5/hdf5.h"

#include <numeric>

#include "core/error.h"
#include "unit/scratch.h"

using namespace mldpm;
using hdf5::File;

namespace {

std::vector<double> counting(std::size_t size) {
    std::vector<double> values(size);
    std::iota(values.begin(), values.end(), 0.5);
    return values;
}

File reopen(const std::filesystem::path& path) {
    return File::open(path, "data.h5", "make it again");
}

}  // namespace

TEST_CASE("datasets of any length survive writing, copying and reading") {
    // A chunk holds 131,072 doubles.
    const std::size_t rows = GENERATE(0, 1, 43690, 43691, 131072, 300001);
    const std::vector<double> values = counting(3 * rows);
    const Scratch folder;
    File first = File::create(folder / "a", "a");
    first.write("group/flat", values, "Pa");
    first.write("group/rows", values, "", 3);
    first.close();
    File second = File::create(folder / "b", "b");
    second.copy_from(reopen(folder / "a"), "group");
    second.close();

    const File copy = reopen(folder / "b");
    copy.verify();
    CHECK((copy.read<double>("group/flat") == values));
    CHECK((copy.read<double>("group/rows", 3) == values));
    CHECK(copy.read<Vec3>("group/rows").size() == rows);
    CHECK(copy.units("group/flat") == "Pa");
    CHECK(copy.units("group/rows").empty());
    CHECK(file_size(folder / "b") < 2 * values.size() * sizeof(double) + 10000);
}

TEST_CASE("attributes and the order of members survive a copy") {
    const Scratch folder;
    const std::string long_text(100000, 'x');
    const std::vector<std::string> texts{"Größe", "", long_text};
    const std::vector<std::string> order{"z", "10", "9", "a", "m", "b", "y", "c", "x", "d"};
    File first = File::create(folder / "a", "a");
    const hdf5::Group group = first.make_group("group");
    group.set_number("number", 1);
    group.set_number("number", 0.1);
    group.set_integer("integer", -(std::int64_t{1} << 60) - 1);
    group.set_text("empty", "");
    group.set_texts("texts", texts);
    group.set_texts("none", {});
    for (const std::string& name : order) {
        group.write(name, counting(1));
    }
    File second = File::create(folder / "b", "b");
    second.copy_from(first, "group");
    second.close();

    const hdf5::Group copy = reopen(folder / "b").group("group");
    CHECK(copy.number("number") == 0.1);
    CHECK(copy.integer("integer") == -(std::int64_t{1} << 60) - 1);
    CHECK(copy.text("empty").empty());
    CHECK((copy.texts("texts") == texts));
    CHECK(copy.texts("none").empty());
    CHECK(copy.names() == order);
}

TEST_CASE("what is missing or has another form is refused by name") {
    const Scratch folder;
    File written = File::create(folder / "a", "a");
    written.write("mesh/radius", counting(6));
    written.set_text("word", "one");
    written.set_number("number", 1);
    written.close();
    const File file = reopen(folder / "a");

    CHECK(message_of<InputError>([&] { return file.group("mesh").read<double>("tets"); }) ==
          "data.h5 is damaged (/mesh/tets is missing); make it again.");
    CHECK_FALSE(file.has("dual/area"));
    CHECK(mentions(message_of<InputError>([&] { return file.read<Vec3>("mesh/radius"); }), "shape [n,3]"));
    CHECK(mentions(message_of<InputError>([&] { return file.read<double>("mesh"); }), "not an array"));
    CHECK(mentions(message_of<InputError>([&] { return file.group("mesh/radius"); }), "not a group"));
    CHECK(mentions(message_of<InputError>([&] { return file.number("word"); }), "not one number"));
    CHECK(mentions(message_of<InputError>([&] { return file.text("number"); }), "not text"));
    CHECK(mentions(message_of<InputError>([&] { return file.text("other"); }), "/other is missing"));
}

TEST_CASE("a flipped byte in a late chunk is found") {
    const Scratch folder;
    File written = File::create(folder / "a", "a");
    written.write("frames/0/pressure", counting(400000));
    written.close();
    std::string bytes = contents(folder / "a");
    bytes[bytes.size() * 9 / 10] ^= 1;
    put(folder / "a", bytes);
    CHECK(mentions(message_of<InputError>([&] { reopen(folder / "a").verify(); }), "/frames/0/pressure"));
}
