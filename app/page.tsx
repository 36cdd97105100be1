export { Home as default } from "../components/frame/home";
