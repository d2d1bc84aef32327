#include "runtime/bundle/bundle.h"

#include <gtest/gtest.h>

#include "runtime/zip/zip.h"

namespace hullfit {
namespace {

TEST(Zip, KeepsEveryByte) {
  std::string binary;
  for (unsigned i = 0; i < 200'000; ++i) binary += static_cast<char>(i * i >> 7);
  const ZipMembers members{{"empty", ""}, {"daten/größe.xlsx", binary}};
  EXPECT_EQ(unpack_zip(pack_zip(members), binary.size()), members);
}

TEST(Zip, RefusesMoreThanTheLimitInAll) {
  const std::string zip = pack_zip({{"a", std::string(600, 'a')}, {"b", std::string(600, 'b')}});
  EXPECT_THROW(unpack_zip(zip, 1199), InputError);
}

TEST(Zip, RefusesNamesThatLeaveTheFolder) {
  for (const char* name : {"../a", "a/../../b", "/a", "..\\a", "C:\\a", ".."}) {
    EXPECT_THROW(unpack_zip(pack_zip({{name, ""}}), 1), InputError) << name;
  }
}

TEST(Zip, NeverReturnsDamagedContent) {
  const std::string content = "x,y\n1,2.5\n2,3.5\n3,4.5\n";
  const std::string zip = pack_zip({{"table.csv", content}});
  std::size_t refused = 0;
  for (std::size_t i = 0; i < zip.size(); ++i) {
    std::string damaged = zip;
    damaged[i] ^= 0x55;
    try {
      for (const auto& member : unpack_zip(damaged, 1000)) EXPECT_EQ(member.second, content) << i;
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, content.size());
}

TEST(BundleLayout, GivesEachFileAPlaceOfItsOwnInside) {
  Provenance provenance;
  for (const char* path : {"a.csv", "../a.csv", "../model/a.csv", "../../model_/a.csv", "..\\b", "\xFF", "\xFE", ""}) {
    provenance.data.push_back({"d", path, std::to_string(provenance.data.size())});
  }
  const BundleLayout layout(provenance);
  ZipMembers members;
  for (const FileDigest& file : provenance.data) members[layout.place_of(file)] = file.sha256;
  EXPECT_EQ(unpack_zip(pack_zip(members), 100).size(), provenance.data.size());
}

}  // namespace
}  // namespace hullfit
