/** A charger's OCPP identity. Dots alone would not survive as a segment of a URL. */
export const STATION_ID = /^(?!\.+$)[\w*=+|@.-]{1,48}$/;
