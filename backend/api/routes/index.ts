import { adminCardRoute } from "./admin/cards.ts";
import { adminRelayerRoute } from "./admin/relayer.ts";
import { adminSessionRoutes } from "./admin/sessions.ts";
import { adminSolvencyRoutes } from "./admin/solvency.ts";
import { admissionRoutes } from "./admissions.ts";
import { attentionRoutes } from "./attention.ts";
import { auditLogRoutes } from "./audit-log.ts";
import { authRoutes } from "./auth.ts";
import { customerAccountRoutes } from "./customer/accounts.ts";
import { cardLinkRoutes } from "./customer/card-links.ts";
import { customerCardRoutes } from "./customer/cards.ts";
import { chargingRoutes } from "./customer/charging.ts";
import { customerDepositRoutes } from "./customer/deposits.ts";
import { fleetRoutes } from "./customer/fleet.ts";
import { customerReadingsRoute } from "./customer/readings.ts";
import { customerScheduleRoutes } from "./customer/schedules.ts";
import { customerSessionRoutes } from "./customer/sessions.ts";
import { customerStationRoutes } from "./customer/stations.ts";
import { customerVehicleRoutes } from "./customer/vehicles.ts";
import { deskRoutes } from "./desk.ts";
import { eventsRoute } from "./events.ts";
import { exportRoutes } from "./exports.ts";
import { flagRoutes } from "./flags.ts";
import { networkRoutes } from "./network.ts";
import { alertRoutes } from "./owner/alerts.ts";
import { bulkRunRoutes } from "./owner/bulk-runs.ts";
import { commandRoutes, controlRoutes } from "./owner/control.ts";
import { energyPriceRoutes } from "./owner/energy-prices.ts";
import { ownerLocationRoutes } from "./owner/locations.ts";
import { messageLogRoute } from "./owner/message-log.ts";
import { revenueRoute } from "./owner/revenue.ts";
import { ownerSessionRoutes } from "./owner/sessions.ts";
import { ownerStationRoutes } from "./owner/stations.ts";
import { ownerTariffRoute } from "./owner/tariffs.ts";
import { profileRoutes } from "./profile.ts";
import { pushRoutes } from "./push.ts";
import { sellerRoutes } from "./sellers.ts";
import { staffRoutes } from "./staff.ts";
import { supportRoutes } from "./support.ts";
import { tokenRoutes } from "./tokens.ts";
import { webhookRoutes } from "./webhooks.ts";

export const ROUTES = [
  ...networkRoutes,
  ...authRoutes,
  ...profileRoutes,
  ...tokenRoutes,
  ...flagRoutes,
  ...auditLogRoutes,
  eventsRoute,
  ...exportRoutes,
  ...customerStationRoutes,
  ...customerSessionRoutes,
  customerReadingsRoute,
  ...customerAccountRoutes,
  ...customerDepositRoutes,
  ...deskRoutes,
  ...customerCardRoutes,
  ...cardLinkRoutes,
  ...fleetRoutes,
  ...customerVehicleRoutes,
  ...chargingRoutes,
  ...customerScheduleRoutes,
  ...ownerLocationRoutes,
  ...energyPriceRoutes,
  ...ownerStationRoutes,
  ...ownerSessionRoutes,
  ...attentionRoutes,
  ...staffRoutes,
  ...sellerRoutes,
  ...supportRoutes,
  ownerTariffRoute,
  messageLogRoute,
  ...alertRoutes,
  ...webhookRoutes,
  ...pushRoutes,
  ...commandRoutes,
  ...controlRoutes,
  ...bulkRunRoutes,
  revenueRoute,
  ...admissionRoutes,
  ...adminSessionRoutes,
  adminCardRoute,
  ...adminSolvencyRoutes,
  adminRelayerRoute,
];
