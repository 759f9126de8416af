/* An XDMF file, which tells ParaView how to read the datasets where they lie. Planes are given as
 * three-dimensional and one point thick, because VTK's readers disagree on which plane a
 * two-dimensional one lies in. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "export/formats.h"
#include "util/log.h"

static void put_escaped(FILE *stream, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&", *text)) {
            fprintf(stream, "&#%d;", *text);
        } else {
            fputc(*text, stream);
        }
    }
}

static void put_dataset(FILE *stream, const char *result, const char *dataset, const char *shape)
{
    bool bytes = strcmp(dataset, "status") == 0;
    fprintf(
        stream,
        "        <DataItem Format=\"HDF\" NumberType=\"%s\" Precision=\"%d\" Dimensions=\"%s\">",
        bytes ? "UChar" : "Float", bytes ? 1 : 8, shape);
    put_escaped(stream, result);
    fprintf(stream, ":/%s</DataItem>\n", dataset);
}

static short_text format_count(uint64_t count)
{
    return format_short("%" PRIu64, count);
}

static void put_cartesian(FILE *stream, const reader *in, const char *result, const char *shape)
{
    fprintf(stream,
            "      <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%s\"/>\n"
            "      <Geometry GeometryType=\"VXVYVZ\">\n",
            shape);
    put_dataset(stream, result, "x", format_count(in->columns).text);
    put_dataset(stream, result, "y", format_count(in->layer_rows).text);
    if (in->axes == 3) {
        put_dataset(stream, result, "z", format_count(in->rows / in->layer_rows).text);
    } else {
        fputs("        <DataItem Format=\"XML\" NumberType=\"Float\" Precision=\"8\" "
              "Dimensions=\"1\">0</DataItem>\n",
              stream);
    }
}

/* `width` numbers for each point, from `offset` bytes into the mesh file. */
static void put_mesh_item(FILE *stream, const export_source *source, const char *type,
                          uint64_t offset, int width)
{
    const uint16_t one = 1;
    fprintf(stream,
            "        <DataItem Format=\"Binary\" Endian=\"%s\" Seek=\"%" PRIu64
            "\" NumberType=\"%s\" "
            "Precision=\"8\" Dimensions=\"%" PRIu64 " %d\">",
            *(const unsigned char *)&one ? "Little" : "Big", offset, type,
            source->in.rows * source->in.columns, width);
    put_escaped(stream, source->mesh_link);
    fputs("</DataItem>\n", stream);
}

static void put_meshed(FILE *stream, const export_source *source, const char *shape)
{
    if (!grid_kinds[source->in.kind].listed) {
        fprintf(stream, "      <Topology TopologyType=\"3DSMesh\" Dimensions=\"%s\"/>\n", shape);
    } else {
        fprintf(stream,
                "      <Topology TopologyType=\"Polyvertex\" Dimensions=\"%s\" "
                "NodesPerElement=\"1\">\n",
                shape);
        put_mesh_item(stream, source, "Int", source->in.columns * sizeof(double[3]), 1);
        fputs("      </Topology>\n", stream);
    }
    fputs("      <Geometry GeometryType=\"XYZ\">\n", stream);
    put_mesh_item(stream, source, "Float", 0, 3);
}

bool export_xdmf(FILE *stream, const void *context)
{
    const export_source *source = context;
    const char *result = source->result_link;
    const reader *in = &source->in;
    short_text shape = format_count(in->columns);
    if (!grid_kinds[in->kind].listed) {
        shape = format_short("%" PRIu64 " %" PRIu64 " %" PRIu64, in->rows / in->layer_rows,
                             in->layer_rows, in->columns);
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<Xdmf Version=\"2.0\">\n"
          "  <Domain>\n"
          "    <Grid Name=\"wake\" GridType=\"Uniform\">\n",
          stream);
    if (!grid_kinds[in->kind].rectilinear) {
        put_meshed(stream, source, shape.text);
    } else {
        put_cartesian(stream, in, result, shape.text);
    }
    fputs("      </Geometry>\n", stream);
    for (size_t i = 0; i < source->count; i++) {
        fprintf(stream, "      <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n",
                source->datasets[i]);
        put_dataset(stream, result, source->datasets[i], shape.text);
        fputs("      </Attribute>\n", stream);
    }
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", stream);
    return true;
}

bool export_mesh(FILE *stream, const void *context)
{
    const export_source *source = context;
    double *x = chunk_arrays(GRID_AXES);
    bool read = x;
    for (tile part = {0}; read && !ferror(stream) && chunk_next(&source->in, &part);) {
        double *y = x + CHUNK_POINTS;
        double *z = y + CHUNK_POINTS;
        read = chunk_read_position(&source->in, &part, x, y) &&
               (source->in.axes == 2 || chunk_read_axis(&source->in, &part, 2, z));
        for (size_t i = 0; read && i < chunk_points(&part); i++) {
            const double position[3] = {x[i], y[i], z[i]};
            fwrite(position, sizeof position, 1, stream);
        }
    }
    /* ParaView shows only cells, so each point of a list is made into one. */
    for (uint64_t i = 0; grid_kinds[source->in.kind].listed && i < source->in.columns; i++) {
        fwrite(&i, sizeof i, 1, stream);
    }
    free(x);
    return read;
}
