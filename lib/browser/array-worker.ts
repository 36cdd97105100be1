import { arrayExecutor } from "./array-executor";
import { servePlans } from "./serve-plans";

servePlans(arrayExecutor);
