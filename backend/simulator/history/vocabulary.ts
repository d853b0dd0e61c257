/**
 * The words of headings, one line a language: English, German, French, Spanish, Italian, Dutch, Portuguese, Swedish,
 * Danish and Norwegian, Finnish, Polish. Headings are compared without their spaces, so "plugin" also finds
 * "Plug in", and "start" with "tid" finds "Starttid".
 */
export const VOCABULARY = {
  plugIn: `plugin pluggedin connect connection connected arrival arrived
    ankunft ankunfts eingesteckt
    arrivée connexion branchement
    llegada entrada conexión
    arrivo connessione collegamento
    aankomst ingeplugd
    chegada conexão ligação
    ankomst inkopplad ansluten
    tilsluttet tilkoblet
    saapumis saapuminen kytketty
    przyjazd przyjazdu podłączenie podłączenia`,
  plugOut: `plugout pluggedout unplug unplugged disconnect disconnection disconnected
    ausgesteckt
    déconnexion débranchement
    desconexión
    disconnessione scollegamento
    uitgeplugd
    desconexão
    urkopplad frånkopplad
    frakoblet
    irrotettu
    odłączenie odłączenia`,
  departure: `departure departed abfahrt abfahrts départ salida partenza vertrek saída partida avresa avgång afgang
    avreise lähtö odjazd odjazdu`,
  vehicle: "car cable vehicle ev auto fahrzeug kabel véhicule vehículo veicolo voertuig veículo bil ajoneuvo pojazdu",
  start: `start started begin
    gestartet beginn anfang anfangs
    début
    inicio comienzo inicial
    inizio avvio iniziale
    gestart aanvang aanvangs
    início começo
    startad startade början påbörjad
    startet påbegyndt påbegynt
    alku alkoi aloitus alkamis aloitettu alkanut
    początek początku rozpoczęcie rozpoczęcia rozpoczęto startu`,
  end: `end ended stop stopped finish finished
    ende beendet stopp
    fin
    final finalización término
    fine termine finale
    eind einde gestopt beëindigd
    fim
    slut avslutad avslutades stoppad
    slutt afsluttet avsluttet stoppet sluttet
    loppu loppui lopetus päättymis päättyi päättynyt lopetettu
    koniec końca zakończenie zakończenia zakończono`,
  from: "from von desde dalle vanaf från fra alkaen od",
  until: "to until completed bis hasta alle tot até till til asti",
  created: "created erstellt créé creado creato aangemaakt criado skapad oprettet opprettet luotu utworzono",
  energy: `energy consumption
    energie energiemenge lademenge strommenge verbrauch stromverbrauch
    énergie consommation
    energía consumo
    verbruik
    energi energimängd förbrukning
    forbrug forbruk energimængde energimengde
    energiamäärä kulutus
    energii zużycie pobór`,
  electricity: "electricity électricité electricidad elettricità elektriciteit eletricidade sähkö",
  /** Words that a bill uses too. */
  billed: "charged amount cargado",
  amount: "charged usage volume quantity geladen menge cargado caricato carregado laddat opladet ladet ladattu",
  delivered: `delivered dispensed added used consumed supplied transferred amount active el
    geladene abgegeben abgegebene
    délivrée consommée chargée fournie quantité
    entregada suministrada consumida cargada cantidad
    erogata consumata caricata fornita prelevata
    geleverd geleverde verbruikte
    entregue fornecida carregada
    laddad levererad förbrukad överförd
    leveret levert forbrugt forbrukt
    toimitettu siirretty kulutettu
    pobrana pobranej dostarczona zużyta ilość`,
  total: "total gesamt gesamte totale totaal totalt samlet yhteensä kokonais łączna łączny całkowita całkowity",
  duration:
    "duration stay length dauer durée duración durata duur duração varaktighet längd varighed varighet kesto trwania",
  charging: `charging charge
    lade laden
    recharge
    carga recarga
    ricarica carica
    laad
    carregamento
    ladd laddning laddnings
    ladning opladning opladnings lading
    lataus latauksen
    ładowanie ładowania`,
  session: `session transaction
    transaktion vorgang vorgangs ladung
    sesión transacción
    sessione transazione
    sessie transactie
    sessão transação
    sessions
    økt sesjon
    istunto istunnon tapahtuma tapahtuman
    sesja sesji transakcji`,
  day: "date day datum tag jour fecha día data giorno dag dato päivä päivämäärä pvm dzień",
  time: "time zeit temps tiempo tempo tijd tid aika czas",
  moment: `timestamp ts dt
    zeitpunkt uhrzeit
    heure horodatage
    hora
    ora orario
    tijdstip
    horário
    tidpunkt klockslag
    tidspunkt klokkeslæt klokkeslett
    ajankohta kellonaika klo
    godzina`,
  meter: `meter register reading value
    zähler zaehler zählerstand zaehlerstand
    index compteur relevé
    contador lectura
    contatore lettura
    meterstand
    leitura medidor
    mätare mätarställning mätarvärde
    måler målerstand måleraflæsning målerverdi
    mittari mittarin mittarilukema lukema
    licznik licznika odczyt`,
  opening: "initial opening początkowy",
  closing: "closing końcowy",
  zone: `timezone tz utcoffset gmtoffset offset
    zeitzone
    fuseau fuseauhoraire
    zonahoraria husohorario
    fusoorario
    tijdzone
    fusohorário
    tidszon
    tidszone tidssone
    aikavyöhyke
    strefaczasowa`,
  /** Articles are here too, because a heading without spaces keeps them. */
  joining: "of in at on and der des am um bei und de du la et del y di della e van op en da do för och for og",
} as const;
