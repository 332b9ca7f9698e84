// Prints, as JSON, what DuckDB finds in each parquet, CSV or JSON file that is named.
const { DuckDBInstance } = require("@duckdb/node-api");
const { basename } = require("node:path");

async function main(paths) {
  const db = await (await DuckDBInstance.create()).connect();
  const query = (sql, path) => db.runAndReadAll(sql, [path]);
  const found = {};
  for (const path of paths) {
    const format = path.split(".").pop();
    const table = await query(`SELECT * FROM read_${format}($1)`, path);
    const file = { names: table.columnNames(), types: table.columnTypes().map(String), columns: table.getColumnsJson() };
    if (format === "parquet") {
      const pairs = await query("SELECT decode(key), decode(value) FROM parquet_kv_metadata($1)", path);
      file.metadata = Object.fromEntries(pairs.getRows());
    }
    found[basename(path)] = file;
  }
  console.log(JSON.stringify(found));
}

main(process.argv.slice(2));
