export const VEHICLES = "/api/customer/vehicles";
export const SCHEDULES = "/api/customer/schedules";

export function vehiclePath(id: string): string {
  return `${VEHICLES}/${encodeURIComponent(id)}`;
}
