// Wrote openvdb-stream.vdb with OpenVDB 10.0.1: what neither pyopenvdb nor Blender can write, as a stream without
// offsets.   g++ -std=c++17 openvdb-stream.cpp -lopenvdb -ltbb -lImath && ./a.out > openvdb-stream.vdb
#include <iostream>
#include <openvdb/openvdb.h>
#include <openvdb/io/Stream.h>
#include <openvdb/points/PointConversion.h>
#include <openvdb/points/PointGroup.h>

using namespace openvdb;
using namespace openvdb::points;

template <typename GridType> GridBase::Ptr oneVoxel(const char* name, typename GridType::ValueType value)
{
    auto grid = GridType::create();
    grid->setName(name);
    grid->tree().setValue(Coord(1, 2, 3), value);
    return grid;
}

int main()
{
    initialize();
    std::vector<Vec3f> positions, velocities, normals;
    std::vector<int64_t> ids;
    for (int i = 0; i < 200; i++) {
        positions.emplace_back(0.05f * i, 1, 2);
        velocities.emplace_back(i, -2, 0.5f);
        normals.emplace_back(0.6f, 0, -0.8f);
        ids.push_back((int64_t(1) << 40) + i);
    }
    auto transform = math::Transform::createLinearTransform(0.5);
    PointAttributeVector<Vec3f> wrapper(positions);
    auto index = tools::createPointIndexGrid<tools::PointIndexGrid>(wrapper, *transform);
    auto points = createPointDataGrid<FixedPointCodec<true>, PointDataGrid>(*index, wrapper, *transform);
    points->setName("points");
    auto& tree = points->tree();
    appendAttribute<int64_t>(tree, "id");
    populateAttribute(tree, index->tree(), "id", PointAttributeVector<int64_t>(ids));
    appendAttribute<Vec3f, TruncateCodec>(tree, "v");
    populateAttribute(tree, index->tree(), "v", PointAttributeVector<Vec3f>(velocities));
    appendAttribute<Vec3f, UnitVecCodec>(tree, "N");
    populateAttribute(tree, index->tree(), "N", PointAttributeVector<Vec3f>(normals));
    appendAttribute<float>(tree, "pscale", 0.25f);
    appendAttribute<Name>(tree, "name", Name("water"));
    appendGroup(tree, "foam");

    auto frustum = oneVoxel<FloatGrid>("frustum", 4);
    frustum->setTransform(math::Transform::createFrustumTransform(BBoxd(Vec3d(0), Vec3d(9)), 0.5, 2, 1));
    io::Stream(std::cout).write(GridPtrVec{
        points, frustum, oneVoxel<DoubleGrid>("double", 1.5), oneVoxel<MaskGrid>("mask", true),
        oneVoxel<Int64Grid>("int64", -7), oneVoxel<Vec3DGrid>("vec3d", Vec3d(1, 2, 3))});
}
