import { duckDbExecutor } from "./duckdb-executor";
import { servePlans } from "./serve-plans";

servePlans(duckDbExecutor);
