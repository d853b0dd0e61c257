import "./demo.css";
import type { DemoView } from "../../backend/simulator/demo/visitor-routes.ts";
import { useApi } from "../api/use-api.ts";

export function useDemo(): DemoView | undefined {
  return useApi("GET /api/demo", { live: ["station"] }).data;
}
